import { InputError } from "../../errors.js";

/** The most lines in one file: 22 hours at 25 rows a second. */
export const MAX_LINES = 2_000_000;

/** In characters. No row is this long, and it bounds the work that any one line can cause. */
export const MAX_LINE_LENGTH = 10_000;

export const MAX_COLUMNS = 200;

/** An array that is no longer than this, beside a longer one, holds gains or a model and no samples. */
export const MOST_PARAMETERS = 20;

/** A limit as messages spell it, such as 10,000. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function tooLongLines(name: string): InputError {
  return new InputError(
    `${name} has lines of over ${grouped(MAX_LINE_LENGTH)} characters, which is the limit. ` +
      "Save it with one sample on each line, and only the columns that are needed.",
  );
}
