import { expect } from "vitest";
import { InputError } from "../../host-trainer/errors.js";

export const valuesOf = ({ columns }) => columns.map(({ values }) => [...values]);
export const namesOf = ({ columns }) => columns.map(({ heading }) => heading?.text);

/** Reading either names a cause, or gives a value of every column, and a line, for each row. */
export function expectTableOrRefusal(read) {
  let table;
  try {
    table = read();
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return;
  }
  const lengths = [table.afterDamage, ...table.columns.map(({ values }) => values)].map(
    ({ length }) => length,
  );
  expect(new Set(lengths)).toEqual(new Set([table.lines.length]));
  expect(table.columns.some(({ values }) => values.some((value) => Math.abs(value) >= 1e30))).toBe(false);
}

/** `whole`, which is a text or bytes, in pieces of the given lengths, and then the rest. */
export function cutUp(whole, lengths) {
  let at = 0;
  return [...lengths.map((length) => whole.slice(at, (at += length))), whole.slice(at)];
}
