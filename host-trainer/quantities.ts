// Numbers as a message gives them.
import { DEGREES_PER_RADIAN } from "./angles.js";
import { rounded } from "./rounding.js";

/** `value` to a few significant digits, with no trailing zeros. */
export function significant(value: number, digits = 3): string {
  return String(rounded(value, digits));
}

export function millimetres(metres: number): string {
  return `${Math.abs(metres) < 1e-6 ? "0" : significant(1000 * metres, 2 + Number(metres >= 0.01))} mm`;
}

export function degrees(radians: number): string {
  return `${significant(Number((radians * DEGREES_PER_RADIAN).toFixed(2)), 2)}°`;
}

export function milliseconds(seconds: number): string {
  return `${Math.round(1000 * seconds)} ms`;
}
