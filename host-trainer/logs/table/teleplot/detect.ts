import { isNumeric, splitCells } from "../cells.js";
import { detectDialect } from "../dialect.js";
import { labelRemover, labelsOf } from "../labels.js";
import { isAside, parseTelemetry } from "./telemetry.js";

export interface TeleplotStyle {
  /** Telemetry starts with `>`, and so a line such as `heap: 2312` is only a message. */
  marked: boolean;
}

/** How a sample of lines writes its telemetry. Nothing, if it has next to none, or has a table's rows beside it. */
export function findTeleplot(sample: string[]): TeleplotStyle | undefined {
  // A line's first points and its last show its kind, and all of them could be millions.
  const parsed = sample.map((line) => parseTelemetry(line.replace(/^((?:[^;]*;){2}).*;/, "$1")));
  const all = parsed.filter((telemetry) => telemetry !== undefined).filter(({ points }) => points.length > 0);
  const markedOnes = all.filter((telemetry) => telemetry.marked);
  const marked = markedOnes.length > all.length / 10;
  const found = marked ? markedOnes : all;
  const points = found.reduce((sum, telemetry) => sum + telemetry.points.length, 0);
  const names = new Set(found.map(({ name }) => name));
  if (points === 0 || (!marked && points < 3 * names.size)) return undefined;
  const others = sample.filter((line, i) => !parsed[i] && !isAside(line));
  return countRows(others) > found.length / 20 ? undefined : { marked };
}

/** How many of the lines are rows: nearly all numbers, with or without labels. */
function countRows(lines: string[]): number {
  const bare = lines.map(labelRemover(labelsOf(lines)));
  const dialect = detectDialect(bare);
  if (!dialect) return 0;
  return bare.filter((line) => {
    const cells = splitCells(line, dialect.delimiter).filter(Boolean);
    const numbers = cells.filter(isNumeric).length;
    return numbers >= 2 && numbers > cells.length / 2;
  }).length;
}
