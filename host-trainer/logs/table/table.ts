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

/** The numbers in a file, before any column has a meaning. */
export interface Table {
  /** The file's name, for messages. */
  name: string;
  columns: Column[];
  /** The line number of each row, from 1. In a MAT file, it is the row's own number. */
  lines: Uint32Array;
  /** In the order in which the reasons first came up. */
  skipped: SkippedLines[];
  /** 1 for each row that has a skipped line between it and the row before. */
  afterDamage: Uint8Array;
  /** The last row has no line end, and its last cell is shorter than those above it. */
  endsShort: boolean;
  metadata: Record<string, string>;
  /** s: the step from row to row, if a title or a comment gives it. */
  statedStep?: number;
  /** Warnings about what the file holds and the table does not, each a sentence that follows the file's name. */
  notes: string[];
}

/** Given the first rows of a long log, names the columns to keep whole, by their positions from 1. */
export type ChooseColumns = (start: Table) => Iterable<number>;

/** `column 3 ("pos")`, or `column 3` where there is no name. */
export function describeColumn({ position, heading }: Column): string {
  return heading?.text ? `column ${position} ("${heading.text.slice(0, 40)}")` : `column ${position}`;
}
