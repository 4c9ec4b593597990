import { InputError } from "../../errors.js";
import { type DecimalMark, isNumeric, parseCell, splitCells } from "./cells.js";
import { detectDialect, type Dialect } from "./dialect.js";
import { findHeader, type Header, headingsOf, isRow } from "./header.js";
import { isBlank, isComment, splitLines } from "./lines.js";
import { readMetadata } from "./metadata.js";
import type { Heading } from "../names.js";

export interface Column {
  /** From 1. */
  position: number;
  heading?: Heading;
  /** One for each row, as written; NaN where the cell holds no number. A column that was not chosen has fewer. */
  values: Float64Array;
  /** Over all rows, as written; NaN if there is no number. */
  least: number;
  most: number;
}

/** The lines among the rows that are no rows, for one reason. */
export interface SkippedLines {
  /** Completes "a line …". */
  reason: string;
  count: number;
  /** The numbers of the first three. */
  lines: number[];
}

/** The numbers in a text file, before any column has a meaning. */
export interface Table {
  /** The file's name, for messages. */
  name: string;
  columns: Column[];
  /** The line number of each row, from 1. */
  lines: Uint32Array;
  /** In the order in which the reasons first came up. */
  skipped: SkippedLines[];
  /** 1 for each row that has a skipped line between it and the row before. */
  afterDamage: Uint8Array;
  /** The last row has no line end, and its last cell is shorter than those above it. */
  endsShort: boolean;
  metadata: Record<string, string>;
}

const MAX_COLUMNS = 200;

/** Given the first rows of a long log, names the columns to keep whole, by their positions from 1. */
export type ChooseColumns = (start: Table) => Iterable<number>;

/** Reads delimited text of any common dialect. Damage is listed in `skipped`, for the caller to judge. */
export function parseTable(text: string, name: string): Table {
  const lines = splitLines(text, name);
  const content = lines.filter((line) => !isBlank(line) && !isComment(line));
  const dialect = detectDialect(content);
  if (!dialect) {
    const found = content.length === 0 ? "is empty" : "has no rows of two or more numbers";
    throw new InputError(`${name} ${found}. It needs numbers parted by commas, semicolons, tabs or spaces.`);
  }
  const width = dialect.marks.length;
  if (width > MAX_COLUMNS) {
    throw new InputError(
      `${name} has ${width} columns, and the limit is ${MAX_COLUMNS}. Save it with one sample on each line.`,
    );
  }

  const header = findHeader(lines, dialect, name);
  const table: Table = {
    name,
    columns: dialect.marks.map((_, i) => ({
      position: i + 1,
      heading: header?.headings[i],
      values: new Float64Array(content.length),
      least: NaN,
      most: NaN,
    })),
    lines: new Uint32Array(content.length),
    afterDamage: new Uint8Array(content.length),
    skipped: [],
    endsShort: endsShort(lines, dialect),
    metadata: readMetadata(lines, dialect.delimiter),
  };
  const rows = readRows(table, lines, dialect, header);
  table.lines = table.lines.subarray(0, rows);
  table.afterDamage = table.afterDamage.subarray(0, rows);
  for (const column of table.columns) {
    column.values = column.values.subarray(0, rows);
    for (const value of column.values) {
      if (Number.isNaN(value)) continue;
      if (!(value >= column.least)) column.least = value;
      if (!(value <= column.most)) column.most = value;
    }
  }
  // A delimiter at the end of each row makes no column.
  const last = table.columns[width - 1];
  if (!last.heading?.text && last.values.every(Number.isNaN)) table.columns.pop();
  return table;
}

function readRows(table: Table, lines: string[], dialect: Dialect, header?: Header): number {
  let rows = 0;
  const { delimiter, marks } = dialect;
  const start =
    header?.end ??
    lines.findIndex((line) => isNumeric(splitCells(line, delimiter)[0]) || isRow(line, dialect));
  const skip = (index: number, reason: string): void => {
    let kind = table.skipped.find((known) => known.reason === reason);
    if (!kind) table.skipped.push((kind = { reason, count: 0, lines: [] }));
    if (kind.count++ < 3) kind.lines.push(index + 1);
    table.afterDamage[rows] = 1;
  };
  for (const [index, line] of lines.entries()) {
    if (isBlank(line) || isComment(line)) continue;
    if (index < start) {
      if (index !== header?.start && isRow(line, dialect)) skip(index, "above the header");
      continue;
    }
    const cells = splitCells(line, delimiter);
    const numbers = storeRow(table, rows, cells, marks);
    if (line.includes("\0")) {
      skip(index, "with NUL bytes");
    } else if (numbers === 0) {
      checkRepeatedHeader(table, headingsOf(line, dialect), index + 1);
      skip(index, "with no numbers");
    } else if (cells.length > marks.length && cells.slice(marks.length).some(Boolean)) {
      skip(index, "with too many cells");
    } else if (cells.length < marks.length && dialect.sample.some((row) => row[cells.length] !== "")) {
      skip(index, "with too few cells");
    } else {
      table.lines[rows++] = index + 1;
    }
  }
  return rows;
}

/** Writes the cells as the next row, which counts once it has a line number. Returns how many are numbers. */
function storeRow({ columns }: Table, row: number, cells: string[], marks: DecimalMark[]): number {
  let numbers = 0;
  for (let i = 0; i < columns.length; i++) {
    const value = i < cells.length ? parseCell(cells[i], marks[i]) : NaN;
    columns[i].values[row] = value;
    if (!Number.isNaN(value)) numbers++;
  }
  return numbers;
}

/** Logs joined end to end repeat the header. If it differs, the rows below it mean something else. */
function checkRepeatedHeader({ name, columns }: Table, headings: Heading[] | undefined, line: number): void {
  if (!headings?.some(({ key }, i) => key !== columns[i].heading?.key)) return;
  throw new InputError(`${name}: line ${line} is a second header, unlike the first. Split the file there.`);
}

function endsShort(lines: string[], { delimiter }: Dialect): boolean {
  const rows = lines.slice(-50).map((line) => splitCells(line, delimiter));
  const [last, ...above] = rows.reverse();
  const lengthOfEnd = (cells: string[]): number => cells[cells.length - 1].replace("-", "").length;
  const alike = above.filter((cells) => cells.length === last.length && cells.some(isNumeric));
  return alike.length > 0 && alike.every((cells) => lengthOfEnd(cells) > lengthOfEnd(last));
}

/** `column 3 ("pos")`, or `column 3` where there is no name. */
export function describeColumn({ position, heading }: Column): string {
  return heading?.text ? `column ${position} ("${heading.text.slice(0, 40)}")` : `column ${position}`;
}
