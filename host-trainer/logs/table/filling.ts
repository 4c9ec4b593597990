// What every reader does to fill a table within a bounded memory.
import type { Heading } from "../names.js";
import type { ChooseColumns, Column, SkippedLines, Table } from "./table.js";

const FIRST_ROWS = 60_000;
const FIRST_VALUES = 2_000_000;

/** How many rows a column has room for until `choose` has spoken. */
export function firstRoom(rows: number, width: number, choose: ChooseColumns | undefined): number {
  return choose ? Math.min(rows, FIRST_ROWS, Math.floor(FIRST_VALUES / width)) : rows;
}

export function emptyColumns(headings: (Heading | undefined)[], room: number): Column[] {
  return headings.map((heading, i) => ({
    position: i + 1,
    heading,
    values: new Float64Array(room),
    least: NaN,
    most: NaN,
  }));
}

/** Keeps the value if the column has room for its row. It counts toward the range either way. */
export function put(column: Column, row: number, value: number): void {
  if (row < column.values.length) column.values[row] = value;
  if (Number.isNaN(value)) return;
  if (!(value >= column.least)) column.least = value;
  if (!(value <= column.most)) column.most = value;
}

export function noteSkipped(skipped: SkippedLines[], reason: string, line: number): void {
  let kind = skipped.find((known) => known.reason === reason);
  if (!kind) skipped.push((kind = { reason, count: 0, lines: [] }));
  if (kind.count++ < 3) kind.lines.push(line);
}

/** Shows `choose` a copy of the rows that the columns hold, and gives the chosen ones room for all `rows`. */
export function makeRoom(table: Table, rows: number, choose: ChooseColumns): void {
  const held = table.columns[0].values.length;
  const columns = emptyColumns(
    table.columns.map(({ heading }) => heading),
    held,
  );
  for (const [i, { values }] of table.columns.entries())
    for (let row = 0; row < held; row++) put(columns[i], row, values[row]);
  const chosen = new Set(
    choose({
      ...table,
      columns,
      lines: table.lines.slice(0, held),
      afterDamage: table.afterDamage.slice(0, held),
      skipped: structuredClone(table.skipped),
      endsShort: false,
    }),
  );
  for (const column of table.columns.filter(({ position }) => chosen.has(position))) {
    const values = new Float64Array(rows);
    values.set(column.values);
    column.values = values;
  }
}

/** For a form that gives one column after another. `fill` puts every value, and runs twice for a long log. */
export function fillByColumn(
  rest: Omit<Table, "columns">,
  headings: (Heading | undefined)[],
  fill: (columns: Column[]) => void,
  choose: ChooseColumns | undefined,
): Table {
  const rows = rest.lines.length;
  const room = firstRoom(rows, headings.length, choose);
  const table = { ...rest, columns: emptyColumns(headings, room) };
  fill(table.columns);
  if (choose && room < rows) {
    makeRoom(table, rows, choose);
    fill(table.columns);
  }
  return table;
}
