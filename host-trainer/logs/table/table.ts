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
  /** One for each row, as written; NaN where the cell holds no number. */
  values: Float64Array;
}

/** A line among the rows that is not one. */
export interface SkippedLine {
  line: number;
  /** How many rows came before it. */
  row: number;
  /** Completes "a line …". */
  reason: string;
}

/** The numbers in a text file, before any column has a meaning. */
export interface Table {
  /** The file's name, for messages. */
  name: string;
  columns: Column[];
  /** The line number of each row, from 1. */
  lines: number[];
  skipped: SkippedLine[];
  /** The last row has no line end, and its last cell is shorter than those above it. */
  endsShort: boolean;
  metadata: Record<string, string>;
}

const MAX_COLUMNS = 200;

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
    })),
    lines: [],
    skipped: [],
    endsShort: endsShort(lines, dialect),
    metadata: readMetadata(lines, dialect.delimiter),
  };
  readRows(table, lines, dialect, header);
  for (const column of table.columns) column.values = column.values.subarray(0, table.lines.length);
  // A delimiter at the end of each row makes no column.
  const last = table.columns[width - 1];
  if (!last.heading?.text && last.values.every(Number.isNaN)) table.columns.pop();
  return table;
}

function readRows(table: Table, lines: string[], dialect: Dialect, header?: Header): void {
  const { delimiter, marks } = dialect;
  const start =
    header?.end ??
    lines.findIndex((line) => isNumeric(splitCells(line, delimiter)[0]) || isRow(line, dialect));
  const skip = (index: number, reason: string): void => {
    table.skipped.push({ line: index + 1, row: table.lines.length, reason });
  };
  for (const [index, line] of lines.entries()) {
    if (isBlank(line) || isComment(line)) continue;
    if (index < start) {
      if (isRow(line, dialect)) skip(index, "above the header");
      continue;
    }
    const cells = splitCells(line, delimiter);
    const numbers = storeRow(table, cells, marks);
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
      table.lines.push(index + 1);
    }
  }
}

/** Writes the cells as the next row, which counts once it has a line number. Returns how many are numbers. */
function storeRow({ columns, lines }: Table, cells: string[], marks: DecimalMark[]): number {
  let numbers = 0;
  for (let i = 0; i < columns.length; i++) {
    const value = i < cells.length ? parseCell(cells[i], marks[i]) : NaN;
    columns[i].values[lines.length] = value;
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
