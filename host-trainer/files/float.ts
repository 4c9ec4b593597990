import { rounded } from "../rounding.js";

/** The shortest decimal that is the same 32-bit float, which is how the rig holds its numbers. */
export function shortFloat(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const short = rounded(value, digits);
    if (Math.fround(short) === Math.fround(value)) return short;
  }
  return rounded(value, 9);
}

/** A setting as the rig stores it, which keeps numbers in 32 bits. */
export const asStored = (value: unknown): unknown => (typeof value === "number" ? Math.fround(value) : value);
