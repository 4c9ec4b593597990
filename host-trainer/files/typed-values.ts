// Values as people type them, and as messages show them.

/** The most characters of a file that a message repeats. */
const SHOWN = 40;

/** Makes the error for a file that cannot be used, from a clause that says why, and perhaps the line that it names. */
export type Refuse = (reason: string, line?: number) => Error;

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function clipped(text: string, length = SHOWN): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

/** A value in a few words, however large it is. */
export function shown(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(clipped(value));
  if (typeof value === "number" || typeof value === "boolean") return String(value);
  if (value === null || value === undefined) return "empty";
  return Array.isArray(value) ? "a list" : "a group of keys";
}

/** The number that a text such as `"0.25"` or `0,25` spells, or else `value` itself. `1,250` could be two numbers. */
export function unquoted(value: unknown): unknown {
  if (typeof value !== "string" || value.length > SHOWN) return value;
  const text = value.trim().replace(/^[−–]/, "-");
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(text)) return value;
  return /^[-+]?(\d+([.,]\d+|\.)?|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text.replace(",", ".")) : value;
}
