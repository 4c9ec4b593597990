import { InputError } from "../../errors.js";
import { isNumeric, parseCell, splitCells } from "./cells.js";
import { detectDialect, type Dialect } from "./dialect.js";
import { emptyColumns, firstRoom, makeRoom, noteSkipped, put } from "./filling.js";
import { findHeader, type Header, headingsOf, isRow, SEARCH_LINES } from "./header.js";
import { labelRemover, labelsOf } from "./labels.js";
import { MAX_COLUMNS, tooLongLines } from "./limits.js";
import { isBlank, isComment, TOO_LONG, TOO_LONG_REASON } from "./lines.js";
import { Metadata } from "./metadata.js";
import { readPlainRow } from "./plain-row.js";
import type { Survey } from "./survey.js";
import type { ChooseColumns, Column, Table } from "./table.js";

/** The last lines show how long the last cell should be. */
const END_LINES = 50;

/** Reads a text with one sample on each line. */
export function readDelimited(survey: Survey, name: string, choose?: ChooseColumns): Table {
  const labels = labelsOf(survey.sample);
  const text: Survey = {
    ...survey,
    sample: survey.sample.map(labelRemover(labels)),
    eachLine(visit) {
      const removeLabels = labelRemover(labels);
      survey.eachLine((line, index) => visit(removeLabels(line), index));
    },
  };
  const dialect = findDialect(text, name);
  const head: string[] = [];
  text.eachLine((line) => head.push(line) > SEARCH_LINES);
  const header = findHeader(head, dialect, name);
  const start = header?.end ?? findFirstRow(text, head, dialect);
  return readRows(text, name, { dialect, header, start }, choose);
}

function findDialect({ sample, tooLong }: Survey, name: string): Dialect {
  const dialect = detectDialect(sample);
  if (!dialect) {
    if (tooLong > 0) throw tooLongLines(name);
    const found = sample.length === 0 ? "is empty" : "has no rows of two or more numbers";
    throw new InputError(`${name} ${found}. It needs numbers parted by commas, semicolons, tabs or spaces.`);
  }
  const width = dialect.marks.length;
  if (width <= MAX_COLUMNS) return dialect;
  throw new InputError(
    `${name} has ${width} columns, and the limit is ${MAX_COLUMNS}. ` +
      "Save it with one sample on each line, and only the columns that are needed.",
  );
}

/** The index of the line where the rows of a text with no header begin. */
function findFirstRow(text: Survey, head: string[], dialect: Dialect): number {
  const begins = (line: string): boolean =>
    isNumeric(splitCells(line, dialect.delimiter)[0]) || isRow(line, dialect);
  let first = 0;
  if (head.some(begins) || text.sample.some(begins)) {
    text.eachLine((line, index) => {
      first = index;
      return begins(line);
    });
  }
  return first;
}

interface Layout {
  dialect: Dialect;
  header?: Header;
  /** The index of the first line that may be a row. */
  start: number;
}

function readRows(text: Survey, name: string, layout: Layout, choose?: ChooseColumns): Table {
  const { dialect, header, start } = layout;
  const { lineCount, mostRows } = text;
  const width = dialect.marks.length;
  const room = firstRoom(mostRows, width, choose);
  const columns = emptyColumns(header?.headings ?? dialect.marks.map(() => undefined), room);
  const lines = new Uint32Array(mostRows);
  const afterDamage = new Uint8Array(mostRows);
  const table: Table = {
    name,
    columns,
    lines,
    skipped: [],
    afterDamage,
    endsShort: false,
    metadata: {},
    notes: [],
  };
  const metadata = new Metadata(dialect.delimiter);
  const values = new Float64Array(width);
  const end: string[] = [];
  let rows = 0;

  const flawOf = (line: string, index: number): string | undefined => {
    if (index < start) return "above the header";
    return readPlainRow(line, dialect, values) ? undefined : readOddRow(table, line, index, dialect, values);
  };
  text.eachLine((line, index) => {
    if (index >= lineCount - END_LINES) end.push(line);
    if (isComment(line) || (index < start && !isRow(line, dialect))) metadata.take(line, index + 1);
    else if (!isBlank(line) && index !== header?.start) {
      const flaw = flawOf(line, index);
      if (flaw) {
        noteSkipped(table.skipped, flaw, index + 1);
        afterDamage[rows] = 1;
        return;
      }
      if (choose && rows === room)
        makeRoom({ ...table, ...metadata.result() }, mostRows, (first) => choose(withoutEmptyEnd(first)));
      for (let i = 0; i < width; i++) put(columns[i], rows, values[i]);
      lines[rows++] = index + 1;
    }
  });

  for (const column of columns) column.values = column.values.subarray(0, rows);
  return withoutEmptyEnd({
    ...table,
    ...metadata.result(),
    lines: lines.subarray(0, rows),
    afterDamage: afterDamage.subarray(0, rows),
    endsShort: endsShort(end, dialect),
  });
}

/** Writes the values of any line into `values`. If it is no row, says why, in words that complete "a line …". */
function readOddRow(
  table: Table,
  line: string,
  index: number,
  dialect: Dialect,
  values: Float64Array,
): string | undefined {
  if (line === TOO_LONG) return TOO_LONG_REASON;
  if (line.includes("\0")) return "with NUL bytes";
  const { delimiter, marks, sample } = dialect;
  const cells = splitCells(line, delimiter);
  for (let i = 0; i < marks.length; i++) values[i] = i < cells.length ? parseCell(cells[i], marks[i]) : NaN;
  if (values.every(Number.isNaN)) {
    checkRepeatedHeader(table, line, index, dialect);
    return "with no numbers";
  }
  if (cells.slice(marks.length).some(Boolean)) return "with too many cells";
  const isShort = cells.length < marks.length && sample.some((row) => row[cells.length] !== "");
  return isShort ? "with too few cells" : undefined;
}

/** Logs joined end to end repeat the header. If it differs, the rows below it mean something else. */
function checkRepeatedHeader({ name, columns }: Table, line: string, index: number, dialect: Dialect): void {
  if (!headingsOf(line, dialect)?.some(({ key }, i) => key !== columns[i].heading?.key)) return;
  throw new InputError(
    `${name}: line ${index + 1} is a second header, unlike the first. Split the file there.`,
  );
}

/** A delimiter at the end of each row makes no column. */
function withoutEmptyEnd(table: Table): Table {
  const { heading, least }: Column = table.columns[table.columns.length - 1];
  return heading?.text || !Number.isNaN(least) ? table : { ...table, columns: table.columns.slice(0, -1) };
}

function endsShort(lines: string[], { delimiter }: Dialect): boolean {
  const rows = lines.map((line) => splitCells(line, delimiter));
  const [last, ...above] = rows.reverse();
  const lengthOfEnd = (cells: string[]): number => cells[cells.length - 1].replace("-", "").length;
  const alike = above.filter((cells) => cells.length === last.length && cells.some(isNumeric));
  return alike.length > 0 && alike.every((cells) => lengthOfEnd(cells) > lengthOfEnd(last));
}
