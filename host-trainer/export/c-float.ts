import { shortFloat } from "../files/float.js";

/** Below this a float is subnormal, and compilers warn of it. */
const SMALLEST_FLOAT = 2 ** -126;

export function float(value: number): string {
  const text = String(Math.abs(value) < SMALLEST_FLOAT ? 0 : shortFloat(Math.fround(value)));
  return `${text}${/[.e]/.test(text) ? "" : ".0"}f`;
}
