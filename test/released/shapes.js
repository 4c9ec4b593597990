/** Each key's path in a JSON value, with the type of what it holds. All items of a list are one path. */
function shapeOf(value, path = "") {
  if (Array.isArray(value) || ArrayBuffer.isView(value))
    return [...new Set(Array.from(value).flatMap((item) => shapeOf(item, `${path}[]`)))];
  if (value === null || value === undefined) return [];
  if (typeof value !== "object") return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, item]) => shapeOf(item, `${path}.${key}`));
}

/** The paths of `old` that `today` lacks, or holds another type at. */
export function lostFrom(old, today) {
  const kept = new Set(shapeOf(today));
  return shapeOf(old).filter((path) => !kept.has(path));
}
