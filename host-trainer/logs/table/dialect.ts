import {
  type DecimalMark,
  decimalMarkOf,
  type Delimiter,
  DELIMITERS,
  isNumeric,
  splitCells,
} from "./cells.js";

/** How a file spells its rows. */
export interface Dialect {
  delimiter: Delimiter;
  /** One for each cell of a row. */
  marks: DecimalMark[];
  /** Rows from all over the file. */
  sample: string[][];
}

const SAMPLE_LINES = 60;

/** Picks the delimiter and row width that turn the most characters into numbers. Nothing, if none gives any. */
export function detectDialect(lines: string[]): Dialect | undefined {
  const stride = Math.ceil(lines.length / SAMPLE_LINES) | 1;
  const every = (step: number): string[] => lines.filter((_, index) => index % step === 0);
  // Where rows take turns with messages, one stride can meet only the messages.
  return bestDialect(every(stride)) ?? bestDialect(every(stride + 1));
}

function bestDialect(sampled: string[]): Dialect | undefined {
  let best: { delimiter: Delimiter; sample: string[][]; score: number } | undefined;
  for (const delimiter of DELIMITERS) {
    const byWidth = new Map<number, { sample: string[][]; score: number }>();
    for (const line of sampled) {
      const cells = splitCells(line, delimiter);
      const score = cells.length < 2 ? 0 : cells.filter(isNumeric).join("").length;
      if (score === 0) continue;
      const group = byWidth.get(cells.length) ?? { sample: [], score: 0 };
      group.sample.push(cells);
      group.score += score;
      byWidth.set(cells.length, group);
    }
    for (const group of byWidth.values())
      if (group.score > (best?.score ?? 0)) best = { delimiter, ...group };
  }
  return best && { delimiter: best.delimiter, marks: decimalMarks(best.sample), sample: best.sample };
}

/** A column whose cells prove no decimal mark takes that of the file. */
function decimalMarks(rows: string[][]): DecimalMark[] {
  const leans = rows[0].map((_, column) => {
    const marks = rows.map((cells) => decimalMarkOf(cells[column]));
    return marks.filter((mark) => mark === ",").length - marks.filter((mark) => mark === ".").length;
  });
  const overall = leans.reduce((sum, lean) => sum + lean);
  return leans.map((lean) => ((lean || overall) > 0 ? "," : "."));
}
