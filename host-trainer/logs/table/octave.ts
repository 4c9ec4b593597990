import { InputError } from "../../errors.js";
import { MAX_COLUMNS, MOST_PARAMETERS } from "./limits.js";
import type { Survey } from "./survey.js";

/** The same in MATLAB and in Octave. */
export const SAVE_AS_MAT_5 = "data = load('FILE'); save('log.mat', '-struct', 'data', '-v7')";

/**
 * Octave's text format writes one variable below another. A single matrix with a sample on each line is a table as it
 * stands. Anything else would be misread as one, and is refused.
 */
export function checkOctaveText(survey: Survey, name: string): void {
  const shapes: { rows: number; columns: number }[] = [];
  let [isOctave, rows] = [false, 0];
  survey.eachLine((line, index) => {
    isOctave ||= line.startsWith("# Created by Octave");
    const [, what, count] = /^# (rows|columns|ndims): (\d+)/.exec(line) ?? [];
    if (what === "rows") rows = Number(count);
    if (what === "columns") shapes.push({ rows, columns: Number(count) });
    if (what === "ndims") shapes.push({ rows: 0, columns: 0 });
    return (!isOctave && index > 0) || shapes.length > 10_000;
  });
  if (!isOctave || shapes.length === 0) return;
  const long = shapes.length === 1 ? shapes : shapes.filter((shape) => shape.rows > MOST_PARAMETERS);
  const isTable = long.length === 1 && long[0].columns >= 2 && long[0].columns <= MAX_COLUMNS;
  if (isTable) return;
  throw new InputError(
    `${name} is in Octave's text format, which is read only if it holds one matrix with a sample in each row. ` +
      `Save it again in Octave: ${SAVE_AS_MAT_5}.`,
  );
}
