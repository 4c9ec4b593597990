import type { Point } from "../../shared/corner-map.js";
import { InputError } from "../errors.js";
import { accentOf, CAP_HEIGHT, type Glyph, glyphOf, X_HEIGHT } from "./font.js";
import type { Sketch } from "./sketch.js";

export const TEXT_LIMITS = Object.freeze({ characters: 40, lines: 3 });

// Lengths are in the font's units.
const LETTER_GAP = 3;
const WORD_GAP = 11;
/** Between the ink of two lines. The way back to the start of the next line runs down its middle. */
const LINE_GAP = 5;
/** How far a join sags below the baseline. One along it would turn an F into an E. */
const SAG = 2;
const SAG_PIECES = 6;
/** A further line must make the letters this much larger. */
const WORTH_A_LINE = 1.15;

const DOTLESS = new Map([
  ["i", "ı"],
  ["j", "ȷ"],
]);

type Word = Glyph[];

const refusal = (text: string): InputError => new InputError(text, { code: "bad-drawing" });
const shifted = (points: Point[], dx: number, dy: number): Point[] =>
  points.map(([x, y]) => [x + dx, y + dy]);
const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
const inkOf = ({ body, loose }: Glyph): Point[] => [...body, ...loose.flat()];

function rangeOf(points: Point[], axis: 0 | 1): { low: number; high: number; middle: number } {
  const values = points.map((point) => point[axis]);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return { low, high, middle: (low + high) / 2 };
}

/** Turns characters into glyphs, and remembers those that it cannot. */
class Speller {
  readonly #unknown = new Set<string>();
  readonly #bare = new Set<string>();

  spell(word: string): Word {
    return charactersOf(word).flatMap((character) => {
      // The compatible form also turns "…" into three stops, and a wide letter into a plain one.
      const parts = character.normalize("NFKD").match(/\P{M}\p{M}*/gu) ?? [];
      const glyphs = parts.flatMap((part) => this.#accented(part, character) ?? []);
      if (glyphs.length > 0 && glyphs.length === parts.length) return glyphs;
      this.#unknown.add(character);
      return [];
    });
  }

  #accented(part: string, character: string): Glyph | undefined {
    const [base, ...marks] = part.replace(/\p{Variation_Selector}/gu, "");
    const hangs = (accent: Point[][]): boolean => accent[0][0][1] < 0;
    const accents = marks.slice(0, 2).flatMap((mark) => {
      const accent = accentOf(mark);
      return accent ? [accent] : [];
    });
    const glyph = glyphOf(accents.every(hangs) ? base : (DOTLESS.get(base) ?? base));
    if (!glyph) return undefined;
    if (accents.length < marks.length) this.#bare.add(character);
    const { middle } = rangeOf(inkOf(glyph), 0);
    for (const accent of accents) {
      const top = hangs(accent) ? 0 : Math.max(X_HEIGHT, rangeOf(inkOf(glyph), 1).high);
      glyph.loose.push(...accent.map((line) => shifted(line, middle, top)));
    }
    return glyph;
  }

  notes(): string[] {
    const listed = (characters: Set<string>): string => [...characters].map(nameOf).join(", ");
    return [
      this.#unknown.size > 0 && `Left out ${listed(this.#unknown)}, which the font does not have.`,
      this.#bare.size > 0 && `Left an accent off ${listed(this.#bare)}, because the font does not have it.`,
    ].filter((note) => note !== false);
  }
}

const charactersOf = (text: string): string[] =>
  Array.from(new Intl.Segmenter("en").segment(text), ({ segment }) => segment);

/** A character in quotes, or its number if it cannot be printed. */
function nameOf(character: string): string {
  const number = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  return /^[\p{C}\p{M}⟦⟧⟪⟫]/u.test(character) ? `U+${number}` : `"${character}"`;
}

/** `line`, with a visit to `part` from the place on it that is nearest to the part's start. */
function withVisit(line: Point[], part: Point[]): Point[] {
  if (line.length === 0) return part;
  const [x, y] = part[0];
  const places = line.slice(1).map(([x1, y1], index): Point => {
    const [x0, y0] = line[index];
    const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2);
    const share = Math.min(1, Math.max(0, along || 0));
    return [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
  });
  const gaps = places.map((place) => distance(place, part[0]));
  const index = gaps.indexOf(Math.min(...gaps));
  const back = distance(part[0], part[part.length - 1]) < 1e-9 ? [] : part.slice(0, -1).reverse();
  return line.toSpliced(index + 1, 0, places[index], ...part, ...back, places[index]);
}

/** The curve from one letter to the next, without its ends. */
function joinBetween([x0, y0]: Point, [x1, y1]: Point): Point[] {
  const depth = Math.min(SAG, (x1 - x0) / 4);
  return Array.from({ length: SAG_PIECES - 1 }, (_, piece): Point => {
    const angle = ((piece + 1) / SAG_PIECES) * Math.PI;
    const share = (1 - Math.cos(angle)) / 2;
    return [x0 + share * (x1 - x0), y0 + share * (y1 - y0) - depth * Math.sin(angle)];
  });
}

/** One row of words as a single line, centred on x = 0 with its baseline at y = 0. */
function writeRow(words: Word[]): Point[] {
  let row: Point[] = [];
  let left = 0;
  for (const word of words) {
    for (const glyph of word) {
      const { low, high } = rangeOf(inkOf(glyph), 0);
      const [body, ...loose] = [glyph.body, ...glyph.loose].map((part) => shifted(part, left - low, 0));
      // A floating mark hangs on the letter before it.
      if (body.length === 0) row = loose.reduce(withVisit, row);
      else {
        if (row.length > 0) row.push(...joinBetween(row[row.length - 1], body[0]));
        row.push(...loose.reduce(withVisit, body));
      }
      left += high - low + LETTER_GAP;
    }
    left += WORD_GAP - LETTER_GAP;
  }
  return shifted(row, -rangeOf(row, 0).middle, 0);
}

/** From the end of one row to the start of the next: out to the right, back along `lane`, and in from the left. */
function wayBack(above: Point[], below: Point[], lane: number): Point[] {
  const [last, first] = [above[above.length - 1], below[0]];
  const right = rangeOf(above, 0).high + LETTER_GAP;
  const left = rangeOf(below, 0).low - LETTER_GAP;
  // Slanted sides do not read as the stem of a letter.
  const turns: Point[] = [
    [right, lane],
    [left - LETTER_GAP, lane],
    [left, first[1] - SAG],
  ];
  return [[right + LETTER_GAP, (last[1] + lane) / 2], ...turns, first];
}

/** The rows one under another, each with the way to the start of the next, which keeps clear of the letters. */
function writeRows(rows: Word[][]): Point[][] {
  const written: Point[][] = [];
  for (const row of rows.map(writeRow)) {
    const above = written.at(-1);
    if (!above) {
      written.push(row);
      continue;
    }
    const lane = rangeOf(above, 1).low - LINE_GAP / 2;
    const placed = shifted(row, 0, lane - LINE_GAP / 2 - Math.max(CAP_HEIGHT, rangeOf(row, 1).high));
    above.push(...wayBack(above, placed, lane));
    written.push(placed);
  }
  return written;
}

/** The half-depth of the centred ellipse of that aspect that holds the points. */
function roomFor(points: Point[], aspect: number): number {
  const [x0, y0] = [rangeOf(points, 0).middle, rangeOf(points, 1).middle];
  return Math.max(...points.map(([x, y]) => Math.hypot((x - x0) / aspect, y - y0)));
}

/** Every way to break the paragraphs at spaces into exactly `count` rows. */
function waysToBreak(paragraphs: Word[][], count: number): Word[][][] {
  if (paragraphs.length === 0) return count === 0 ? [[]] : [];
  if (count < paragraphs.length) return [];
  const [words, ...later] = paragraphs;
  return words.flatMap((_, last) => {
    const rest = last + 1 < words.length ? [words.slice(last + 1), ...later] : later;
    return waysToBreak(rest, count - 1).map((rows) => [words.slice(0, last + 1), ...rows]);
  });
}

function bestRows(paragraphs: Word[][], aspect: number): Point[][] {
  // Line breaks that the user gave are the only ones.
  if (paragraphs.length > 1) return writeRows(paragraphs);
  let best = { rows: [] as Point[][], cost: Infinity };
  for (let count = 1; count <= TEXT_LIMITS.lines; count++)
    for (const rows of waysToBreak(paragraphs, count).map(writeRows)) {
      const cost = roomFor(rows.flat(), aspect) * WORTH_A_LINE ** count;
      if (cost < best.cost) best = { rows, cost };
    }
  return best.rows;
}

/**
 * A text in single-stroke letters, with one stroke for each line of it. `aspect` is the plate's width over its depth.
 * A text with no line break is broken at spaces where that makes its letters clearly larger.
 */
export function textSketch(text: string, aspect: number): Sketch {
  if (!(aspect > 0 && Number.isFinite(aspect)))
    throw refusal(`A plate's width over its depth must be above 0, not ${aspect}. Check the plate's size.`);
  const { characters, lines } = TEXT_LIMITS;
  const trimmed = text.trim();
  // No real character takes 20 code units, and this spares splitting a huge text.
  if (trimmed.length > 20 * characters || charactersOf(trimmed).length > characters)
    throw refusal(
      `The text has more than ${characters} characters, too many to read on a plate. Shorten it.`,
    );
  const speller = new Speller();
  const paragraphs = trimmed
    .split(/[\r\n]+/)
    .map((line) =>
      (line.match(/\S+/g) ?? []).map((word) => speller.spell(word)).filter((word) => word.length > 0),
    )
    .filter((words) => words.length > 0);
  if (paragraphs.length === 0)
    throw refusal(
      ["The text has nothing to draw.", ...speller.notes(), "Use Latin letters, digits or punctuation."].join(
        " ",
      ),
    );
  if (paragraphs.length > lines)
    throw refusal(`The text has ${paragraphs.length} lines, and at most ${lines} fit. Join some of them.`);
  const strokes = bestRows(paragraphs, aspect).map((row) => ({
    points: row.filter((point, index) => index === 0 || distance(point, row[index - 1]) > 1e-9),
    closed: false,
  }));
  return { strokes, ordered: true, leftOut: speller.notes() };
}
