// This build of the parser needs nothing of Node.js.
import { parse } from "csv-parse/browser/esm/sync";

/** In order of preference. A space stands for any run of white space. */
export const DELIMITERS = ["\t", ";", ",", "|", " "] as const;
export type Delimiter = (typeof DELIMITERS)[number];
export type DecimalMark = "." | ",";

/** Beyond any measurement, and small enough that arithmetic on it cannot overflow. */
export const LARGEST = 1e30;

/** A flag as Python or a spreadsheet writes it. It has a value, but may be a heading too. */
const TRUTH = /^(true|false)$/i;

/**
 * The trimmed cells of one line. Lines are split one at a time, so that a stray quote costs one row and not
 * the rest of the file.
 */
export function splitCells(line: string, delimiter: Delimiter): string[] {
  const cells = line.includes('"') ? splitQuoted(line, delimiter) : splitPlain(line, delimiter);
  return /\s/.test(line) ? cells.map((cell) => cell.trim()) : cells;
}

function splitPlain(line: string, delimiter: Delimiter): string[] {
  return delimiter === " " ? line.trim().split(/[ \t]+/) : line.split(delimiter);
}

function splitQuoted(line: string, delimiter: Delimiter): string[] {
  // Starting the CSV parser costs more than a row does, so it gets only lines whose quotes hide a delimiter.
  const plain = splitPlain(line, delimiter).map((cell) => cell.trim().replace(/^"([^"]*)"$/, "$1"));
  if (!plain.some((cell) => cell.includes('"'))) return plain;
  const text = delimiter === " " ? line.trim().replace(/[ \t]+/g, " ") : line;
  const options = { delimiter, relax_quotes: true, ltrim: delimiter === "," || delimiter === ";" };
  return parse(text, { ...options, skip_records_with_error: true }).at(0) ?? [line];
}

/** The decimal mark that a cell proves, if any: `1,250` proves nothing, as its comma may group thousands. */
export function decimalMarkOf(cell: string): DecimalMark | undefined {
  if (/^[-+−]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*$/.test(cell)) return undefined;
  return /^[-+−]?[\d.,]*([.,])\d+(e[-+]?\d+)?$/i.exec(cell)?.[1] as DecimalMark | undefined;
}

/** A cell's value, or NaN. A clock time, with or without a date, gives seconds, and `true` gives 1. */
export function parseCell(cell: string, mark: DecimalMark): number {
  if (cell === "") return NaN;
  const plain = mark === "." ? Number(cell) : NaN;
  const value = Number.isNaN(plain) ? parseSpelled(cell, mark) : plain;
  return Math.abs(value) < LARGEST ? value : NaN;
}

export function isNumeric(cell: string): boolean {
  return !TRUTH.test(cell) && (!Number.isNaN(parseCell(cell, ".")) || !Number.isNaN(parseCell(cell, ",")));
}

function parseSpelled(cell: string, mark: DecimalMark): number {
  if (!/\p{N}/u.test(cell)) return TRUTH.test(cell) ? Number(/^t/i.test(cell)) : NaN;
  if (cell.includes(":")) return parseClock(cell);
  const signed = cell.normalize("NFKC").replace(/^'/, "").replace(/[−–]/g, "-");
  const grouped =
    mark === "." ? /^[-+]?[1-9]\d{0,2}([,'’\s]\d{3})+(\.\d+)?$/ : /^[-+]?[1-9]\d{0,2}([.'’\s]\d{3})+(,\d+)?$/;
  const digits = grouped.test(signed) ? signed.replace(mark === "." ? /[,'’\s]/g : /[.'’\s]/g, "") : signed;
  return /\d/.test(digits) ? Number(digits.replace(mark, ".")) : NaN;
}

function parseClock(cell: string): number {
  const match = /^(?:(\d{4}-\d\d-\d\d)[ T])?(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?)(?:Z|[-+]\d\d:?\d\d)?$/.exec(
    cell,
  );
  if (!match) return NaN;
  const midnight = match[1] ? Date.parse(match[1]) / 1000 : 0;
  return midnight + Number(match[2]) * 3600 + Number(match[3]) * 60 + Number(match[4].replace(",", "."));
}
