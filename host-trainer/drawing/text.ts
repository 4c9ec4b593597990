import type { Point } from "../../shared/corner-map.js";
import { InputError } from "../errors.js";
import { accentOf, CAP_HEIGHT, type Glyph, glyphOf, type Part, X_HEIGHT } from "./font.js";
import type { Sketch } from "./sketch.js";

export const TEXT_LIMITS = Object.freeze({ characters: 40, lines: 3 });

// Lengths are in the font's units.
const LETTER_GAP = 3;
const WORD_GAP = 11;
/** Between the ink of two lines. */
const LINE_GAP = 3.5;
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
/** The strokes of one line of text. */
type Row = Point[][];

const refusal = (text: string): InputError => new InputError(text, { code: "bad-drawing" });
const shifted = (strokes: Point[][], dx: number, dy: number): Point[][] =>
  strokes.map((points) => points.map(([x, y]) => [x + dx, y + dy]));
const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
const inkOf = ({ body, loose }: Glyph): Point[] =>
  [body ?? [], ...loose].flat().flatMap(({ strokes }) => strokes.flat());

function moved({ entry, strokes, exit }: Part, dx: number, dy: number): Part {
  const [ends, ...rest] = shifted([[entry, exit], ...strokes], dx, dy);
  return { entry: ends[0], strokes: rest, exit: ends[1] };
}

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
    const hangs = (accent: Part[]): boolean => accent[0].entry[1] < 0;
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
      glyph.loose.push(...accent.map((loose) => moved(loose, middle, top)));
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

/** The place on the strokes that is nearest to a point. */
function nearestOn(strokes: Point[][], [x, y]: Point): Point {
  const places = strokes.flatMap((points) =>
    points.slice(1).map(([x1, y1], index): Point => {
      const [x0, y0] = points[index];
      const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2);
      const share = Math.min(1, Math.max(0, along));
      return [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
    }),
  );
  return places.reduce((best, place) => (distance(place, [x, y]) < distance(best, [x, y]) ? place : best));
}

/** The curve from one letter to the next. */
function joinBetween([x0, y0]: Point, [x1, y1]: Point): Point[] {
  const depth = Math.min(SAG, (x1 - x0) / 4);
  return Array.from({ length: SAG_PIECES + 1 }, (_, piece): Point => {
    const angle = (piece / SAG_PIECES) * Math.PI;
    const share = (1 - Math.cos(angle)) / 2;
    return [x0 + share * (x1 - x0), y0 + share * (y1 - y0) - depth * Math.sin(angle)];
  });
}

/** Words with their joins, centred on x = 0 and with the baseline at y = 0. */
function writeRow(words: Word[]): Row {
  const row: Row = [];
  let exit: Point | undefined;
  let left = 0;
  for (const word of words) {
    for (const glyph of word) {
      const { low, high } = rangeOf(inkOf(glyph), 0);
      // A floating mark hangs on the ink before it, and any other loose part on its own letter.
      let own = 0;
      if (glyph.body) {
        const body = moved(glyph.body, left - low, 0);
        if (row.length > 0) row.push(joinBetween(exit ?? nearestOn(row, body.entry), body.entry));
        own = row.length;
        row.push(...body.strokes);
        exit = body.exit;
      }
      for (const { entry, strokes } of glyph.loose.map((part) => moved(part, left - low, 0))) {
        const foot = row.length > 0 ? nearestOn(row.slice(own), entry) : entry;
        const stalk = distance(foot, entry) > 1e-6 ? [foot] : [];
        row.push([...stalk, ...strokes[0]], ...strokes.slice(1));
      }
      left += high - low + LETTER_GAP;
    }
    left += WORD_GAP - LETTER_GAP;
  }
  return shifted(row, -rangeOf(row.flat(), 0).middle, 0);
}

/** The strokes of the rows, one under another. */
function writeRows(rows: Word[][]): Point[][] {
  const strokes: Point[][] = [];
  for (const row of rows.map(writeRow)) {
    const height = Math.max(CAP_HEIGHT, rangeOf(row.flat(), 1).high);
    const baseline = strokes.length > 0 ? rangeOf(strokes.flat(), 1).low - LINE_GAP - height : 0;
    strokes.push(...shifted(row, 0, baseline));
  }
  return strokes;
}

/** The half-depth of the centred ellipse of that aspect that holds the points. */
function roomFor(points: Point[], aspect: number): number {
  const [x0, y0] = [rangeOf(points, 0).middle, rangeOf(points, 1).middle];
  return Math.max(...points.map(([x, y]) => Math.hypot((x - x0) / aspect, y - y0)));
}

/** Every way to break the words into exactly `count` rows. */
function waysToBreak(words: Word[], count: number): Word[][][] {
  if (count === 1) return [[words]];
  return words
    .slice(1)
    .flatMap((_, last) =>
      waysToBreak(words.slice(last + 1), count - 1).map((rows) => [words.slice(0, last + 1), ...rows]),
    );
}

/** The words in as many rows as suit the plate. */
function writeToFit(words: Word[], aspect: number): Point[][] {
  let best = { strokes: writeRows([words]), cost: Infinity };
  for (let count = 1; count <= TEXT_LIMITS.lines; count++)
    for (const rows of waysToBreak(words, count)) {
      const strokes = writeRows(rows);
      const cost = roomFor(strokes.flat(), aspect) * WORTH_A_LINE ** count;
      if (cost < best.cost) best = { strokes, cost };
    }
  return best.strokes;
}

/**
 * A text in single-stroke letters, joined as in handwriting: within a line, each stroke starts on an earlier one.
 * `aspect` is the plate's width over its depth.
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
  const written = paragraphs.length > 1 ? writeRows(paragraphs) : writeToFit(paragraphs[0], aspect);
  const strokes = written.map((points) => ({ points, closed: false }));
  return { strokes, ordered: true, leftOut: speller.notes() };
}
