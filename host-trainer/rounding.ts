/** `value` to that number of significant `digits`. */
export function rounded(value: number, digits = 2): number {
  return Number(value.toPrecision(digits));
}
