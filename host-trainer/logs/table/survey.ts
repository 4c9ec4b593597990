import { InputError } from "../../errors.js";
import { grouped, MAX_LINES } from "./limits.js";
import { bareLine, isBlank, isComment, isContent, splitLines, TOO_LONG } from "./lines.js";

/** What a first pass over a text finds. It keeps little, so that too large a text is refused at small cost. */
export interface Survey {
  lineCount: number;
  /** No more lines than this are rows. */
  mostRows: number;
  /** How many lines are too long. */
  tooLong: number;
  /** Lines that are neither blank nor comments: all of a short text, or runs from all over a long one. */
  sample: string[];
  /** Goes through the text again, as `bareLine` gives it, until `visit` returns true. */
  eachLine(visit: (line: string, index: number) => unknown): void;
}

/** Runs, since single lines at even distances could all be of one kind where kinds take turns. */
const RUN_LINES = 32;
const MOST_RUNS = 64;

export function surveyText(source: () => Iterable<string>, name: string): Survey {
  let [lineCount, mostRows, tooLong, withNul, stride] = [0, 0, 0, 0, 1];
  let runs: string[][] = [];
  for (const lines of splitLines(source())) {
    if ((lineCount += lines.length) > MAX_LINES + 1) throw tooManyLines(name);
    for (const line of lines) {
      if (line === TOO_LONG) {
        tooLong++;
        continue;
      }
      if (line.includes("\0")) withNul++;
      if (isBlank(line) || isComment(line)) continue;
      const place = mostRows++ % (RUN_LINES * stride);
      if (place === 0 && runs.length === MOST_RUNS) {
        runs = runs.filter((_, i) => i % 2 === 0);
        stride *= 2;
      }
      if (place === 0) runs.push([]);
      // A copy, since the line itself would keep the whole piece that it was cut from.
      if (place < RUN_LINES) runs[runs.length - 1].push(structuredClone(line));
    }
  }
  const terminated = withNul > lineCount / 2;
  return {
    lineCount,
    mostRows,
    tooLong,
    sample: runs.flatMap((run) => run.map((line) => bareLine(line, terminated))).filter(isContent),
    eachLine(visit) {
      let index = 0;
      for (const lines of splitLines(source()))
        for (const line of lines) if (visit(bareLine(line, terminated), index++) === true) return;
    },
  };
}

function tooManyLines(name: string): InputError {
  return new InputError(
    `${name} has more than ${grouped(MAX_LINES)} lines, which is the limit. Use a part of it.`,
  );
}
