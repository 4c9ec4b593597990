import { InputError } from "../../errors.js";
import { type Delimiter, DELIMITERS, isNumeric, splitCells } from "./cells.js";
import type { Dialect } from "./dialect.js";
import { isBlank, isComment } from "./lines.js";
import { type Heading, parseHeading } from "../names.js";
import { withUnitsRow } from "./units-row.js";

export interface Header {
  /** One for each column. */
  headings: Heading[];
  /** The index of the line of names. */
  start: number;
  /** The index of the first line below the header and its row of units. */
  end: number;
}

/** How far down a header is looked for: below a long boot message, or rows left over from before a reset. */
export const SEARCH_LINES = 2000;

/**
 * Finds the header: the first line that names columns of the log format, or else the last line of words above
 * the rows that has a cell for each column.
 */
export function findHeader(lines: string[], dialect: Dialect, name: string): Header | undefined {
  const width = dialect.marks.length;
  let unnamed: Header | undefined;
  let mismatch: string | undefined;
  let inRows = false;
  for (const [index, line] of lines.slice(0, SEARCH_LINES).entries()) {
    const channels = inRows ? undefined : numberedChannels(index, lines, dialect);
    if (channels) return channels;
    if (isRow(line, dialect)) {
      if (unnamed && !inRows) return unnamed;
      inRows = true;
      continue;
    }
    const readings = wordsOf(line, dialect.delimiter);
    const headings = readings.map((cells) => toHeadings(cells, dialect)).find(Boolean);
    const belowUnnamed = unnamed?.end === index + 1;
    if (headings && knownNames(headings) >= 2 && !belowUnnamed)
      return withUnits(headings, index, lines, dialect);
    if (inRows || belowUnnamed) continue;
    if (headings && !isComment(line)) unnamed = withUnits(headings, index, lines, dialect);
    const known = readings.find(
      (cells) => knownNames(cells.map(parseHeading)) > Math.max(1, cells.length / 2),
    );
    if (known)
      mismatch = `line ${index + 1} names ${known.length} columns, but most rows have ${width} cells`;
  }
  if (mismatch && !unnamed) {
    throw new InputError(
      `${name}: ${mismatch}. Correct the header. If commas both part the cells and mark the decimals, ` +
        "save the file again with semicolons or with decimal points.",
    );
  }
  return unnamed;
}

/** The headings, if `line` is a header that names columns of the log format. */
export function headingsOf(line: string, dialect: Dialect): Heading[] | undefined {
  if (!mayName(line)) return undefined;
  const headings = wordsOf(line, dialect.delimiter)
    .map((cells) => toHeadings(cells, dialect))
    .find(Boolean);
  return headings && knownNames(headings) >= 2 ? headings : undefined;
}

/**
 * A quick test that spares a file of messages the work of `wordsOf`: two of the line's words, each alone or with the
 * next, are known names.
 */
function mayName(line: string): boolean {
  const words = line.replaceAll("\0", "").split(/[^\p{L}\p{N}_]+/u);
  const isName = (word: string, i: number): boolean =>
    isKnownName(word) || (i > 0 && isKnownName(`${words[i - 1]}_${word}`));
  return words.filter(isName).length >= 2;
}

const knownByWord = new Map<string, boolean>();
const MOST_REMEMBERED = 1000;

function isKnownName(word: string): boolean {
  if (/^\d*$|_\d+$|^\d+_/.test(word)) return false;
  if (knownByWord.size > MOST_REMEMBERED) knownByWord.clear();
  let known = knownByWord.get(word);
  if (known === undefined) knownByWord.set(word, (known = parseHeading(word).meaning !== undefined));
  return known;
}

/** Whether the line has the width of a row, and as many numbers as words. */
export function isRow(line: string, { delimiter, marks }: Dialect): boolean {
  if (isComment(line)) return false;
  const cells = splitCells(line, delimiter);
  const numbers = cells.filter(isNumeric).length;
  return cells.length === marks.length && numbers > 0 && numbers >= cells.filter(Boolean).length / 2;
}

function knownNames(headings: Heading[]): number {
  return headings.filter(({ meaning }) => meaning).length;
}

/** The ways to split a line into words. A header may be a comment, and need not use the rows' delimiter. */
function wordsOf(line: string, preferred: Delimiter): string[][] {
  if (isBlank(line) || /^\s*"?#[^,;\t]*[:=]/.test(line)) return [];
  const text = line.replaceAll("\0", "").replace(/^\s*(?:[#%]|\/\/) *(?=["\p{L}])/u, "");
  return [preferred, ...DELIMITERS.filter((delimiter) => delimiter !== preferred)]
    .flatMap((delimiter) => (delimiter === " " ? splitAtSpaces(text) : [splitCells(text, delimiter)]))
    .filter((cells) => cells.length > 1 && !cells.some(isNumeric));
}

/** `s_x [mm]` is one name, and so is `ball x` where the names are two spaces apart. */
function splitAtSpaces(text: string): string[][] {
  const words = splitCells(text, " ");
  const joined: string[] = [];
  for (const word of words) {
    if (/^[[(]/.test(word) && joined.length > 0) joined[joined.length - 1] += ` ${word}`;
    else joined.push(word);
  }
  return [joined, words, text.trim().split(/\s{2,}/)];
}

/** A heading for each column, if the cells fit the rows. */
function toHeadings(cells: string[], { sample, marks }: Dialect): Heading[] | undefined {
  const width = marks.length;
  const named = cells.slice(0, cells.findLastIndex(Boolean) + 1);
  if (named.length > width || named.filter(Boolean).length < 2) return undefined;
  const restIsEmpty = sample.every((row) => row.slice(named.length).every((cell) => cell === ""));
  if (cells.length === width || restIsEmpty) return marks.map((_, i) => parseHeading(named.at(i) ?? ""));
  // R writes row numbers, and no heading for them.
  const numbered = sample.every((row, i) => /^\d+$/.test(row[0]) && (i === 0 || +row[0] > +sample[i - 1][0]));
  const timeFirst = named.length === width - 1 && parseHeading(named[0]).meaning === "t";
  return numbered && timeFirst ? ["", ...named].map(parseHeading) : undefined;
}

/** Takes in a row of units below the names, if there is one. */
function withUnits(headings: Heading[], index: number, lines: string[], { delimiter }: Dialect): Header {
  const stated = withUnitsRow(headings, lines.at(index + 1) ?? "", delimiter);
  return stated
    ? { headings: stated, start: index, end: index + 2 }
    : { headings, start: index, end: index + 1 };
}

/** An oscilloscope numbers its channels, so only the units below tell its header from a row. */
function numberedChannels(index: number, lines: string[], dialect: Dialect): Header | undefined {
  const cells = splitCells(lines[index], dialect.delimiter);
  const numbers = cells.filter(isNumeric);
  const areChannels = numbers.every(
    (cell, i) => /^\d\d?$/.test(cell) && (i === 0 || +cell > +numbers[i - 1]),
  );
  if (numbers.length === 0 || !areChannels || cells.length !== dialect.marks.length) return undefined;
  const header = withUnits(cells.map(parseHeading), index, lines, dialect);
  return header.end > index + 1 ? header : undefined;
}
