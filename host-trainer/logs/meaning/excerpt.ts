import { quantile } from "../statistics.js";
import type { Column, Table } from "../table/table.js";

/** Rows enough to tell what each column is. */
export const EXCERPT_ROWS = 6000;
const SEARCHED_EXCERPTS = 10;

/** Whether a column only ever rises, as a clock or a row number does. */
export function rises({ values }: Column): boolean {
  let [up, down] = [0, 0];
  for (let k = 1; k < values.length; k++) {
    up += Number(values[k] > values[k - 1]);
    down += Number(values[k] < values[k - 1]);
  }
  return up > values.length / 2 && down <= up / 100;
}

/** A copy of some rows. */
function copyRows(table: Table, from: number, to: number): Table {
  return {
    ...table,
    columns: table.columns.map((column) => ({ ...column, values: column.values.slice(from, to) })),
    lines: table.lines.subarray(from, to),
    afterDamage: table.afterDamage.subarray(from, to),
    endsShort: table.endsShort && to >= table.lines.length,
  };
}

/** A copy of the `rows` rows near a table's start in which most goes on, since a log may begin with the rig at rest. */
export function liveliest(table: Table, rows = EXCERPT_ROWS): Table {
  const length = Math.min(SEARCHED_EXCERPTS * rows, ...table.columns.map(({ values }) => values.length));
  if (length <= rows) return copyRows(table, 0, length);
  const starts = Array.from({ length: Math.ceil(length / rows) }, (_, i) =>
    Math.min(i * rows, length - rows),
  );
  const scores = starts.map(() => 0);
  for (const { values } of table.columns) {
    const spreads = starts.map((from) => {
      const some = values.subarray(from, from + rows).filter((_, k) => k % 7 === 0);
      return quantile(some, 0.9) - quantile(some, 0.1) || 0;
    });
    spreads.forEach((spread, i) => (scores[i] += spread / Math.max(...spreads) || 0));
  }
  const from = starts[scores.indexOf(Math.max(...scores))];
  return copyRows(table, from, from + rows);
}
