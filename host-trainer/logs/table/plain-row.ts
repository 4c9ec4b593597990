// The quick way through a row. It gives what `splitCells` and `parseCell` give, and leaves any odd line to them.
import { type DecimalMark, LARGEST, parseCell } from "./cells.js";
import type { Dialect } from "./dialect.js";

const [TAB, SPACE, QUOTE, PLUS, COMMA, MINUS, POINT, ZERO, LOWER_E] = Array.from('\t "+,-.0e', (character) =>
  character.charCodeAt(0),
);

/** The powers of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** Writes the line's values into `row`. False if it is not a whole row with a number in it, or is hard to split. */
export function readPlainRow(whole: string, { delimiter, marks }: Dialect, row: Float64Array): boolean {
  const spaced = delimiter === " ";
  const line = spaced ? whole.trim() : whole;
  const parting = delimiter.charCodeAt(0);
  const { length } = line;
  let numbers = 0;
  let at = 0;
  for (let column = 0; column < marks.length; column++) {
    if (at > length) return false;
    const quoted = at < length && line.charCodeAt(at) === QUOTE;
    if (quoted && spaced) return false;
    const start = quoted ? at + 1 : at;
    const stop = quoted ? QUOTE : parting;
    at = readNumber(line, start, stop, marks[column], row, column);
    if (at < 0 || !endsCell(line, at, stop)) {
      for (at = start; !endsCell(line, at, stop);) at++;
      const cell = line.slice(start, at);
      if (cell.includes('"') || cell.includes("\0")) return false;
      row[column] = parseCell(cell.trim(), marks[column]);
    }
    if (quoted && (at++ === length || !endsCell(line, at, parting))) return false;
    if (!Number.isNaN(row[column])) numbers++;
    at++;
    while (spaced && at < length && endsCell(line, at, SPACE)) at++;
  }
  return at > length && numbers > 0;
}

function endsCell(line: string, at: number, stop: number): boolean {
  if (at >= line.length) return true;
  const code = line.charCodeAt(at);
  return code === stop || (stop === SPACE && code === TAB);
}

/**
 * Reads a number such as `-1.25e-3` into `row[column]`, and returns where it ends, or -1. Its digits and its power of
 * ten must both be exact as doubles: one division or multiplication then rounds as `Number` does.
 */
function readNumber(
  line: string,
  start: number,
  stop: number,
  mark: DecimalMark,
  row: Float64Array,
  column: number,
): number {
  const { length } = line;
  const point = mark === "." ? POINT : stop === COMMA ? -1 : COMMA;
  let at = start;
  while (at < length && line.charCodeAt(at) === SPACE) at++;
  const sign = at < length ? line.charCodeAt(at) : 0;
  if (sign === MINUS || sign === PLUS) at++;
  const first = at;
  let digits = 0;
  let pointAt = -1;
  for (; at < length; at++) {
    const code = line.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) digits = digits * 10 + (code - ZERO);
    else if (code === point && pointAt < 0) pointAt = at;
    else break;
  }
  if (at - first === (pointAt < 0 ? 0 : 1) || digits > Number.MAX_SAFE_INTEGER) return -1;
  let exponent = pointAt < 0 ? 0 : pointAt + 1 - at;
  if (at + 1 < length && (line.charCodeAt(at) | 0x20) === LOWER_E) {
    const powerSign = line.charCodeAt(++at);
    if (powerSign === MINUS || powerSign === PLUS) at++;
    const powerStart = at;
    let power = 0;
    for (; at < length; at++) {
      const digit = line.charCodeAt(at) - ZERO;
      if (digit < 0 || digit > 9) break;
      power = power * 10 + digit;
    }
    if (at === powerStart) return -1;
    exponent += powerSign === MINUS ? -power : power;
  }
  if (Math.abs(exponent) >= POWERS.length) return -1;
  const size = exponent < 0 ? digits / POWERS[-exponent] : digits * POWERS[exponent];
  row[column] = size >= LARGEST ? NaN : sign === MINUS ? -size : size;
  return at;
}
