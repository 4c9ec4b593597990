// What a run came to, in the words that the terminal and the reports share.
import { AXES, type Axis } from "../../shared/gains.js";
import { eachAxis } from "../axes.js";
import { millimetres, significant } from "../quantities.js";
import { roughnessOf, type Run, type Score, scoreRun } from "../run.js";

export function stepsOf(run: Run): number {
  return eachAxis(run.axes)[0][1].position.length;
}

export function durationOf(run: Run): string {
  return `${significant(stepsOf(run) * run.dt)} s`;
}

/** How far the ball was from where it should have been at each step, in m. */
export function errorsOf(run: Run): number[] {
  const traces = eachAxis(run.axes).map(([, trace]) => trace);
  return traces[0].position.map((_, k) =>
    Math.hypot(...traces.map(({ position, reference }) => position[k] - reference[k])),
  );
}

/** The error that half the steps are within, in m. */
export function medianError(run: Run): number {
  const errors = errorsOf(run).sort((a, b) => a - b);
  return errors[errors.length >> 1];
}

/** The axis that was steered, if the other was not. */
export function loneAxis(run: Run): Axis | undefined {
  const steered = AXES.filter((axis) => run.axes[axis]);
  return steered.length === 1 ? steered[0] : undefined;
}

/** Such as "2.3 mm RMS and 5.1 mm at most". */
export function errorWords({ rmsError, maxError }: Omit<Score, "cost">): string {
  return `${millimetres(rmsError)} RMS and ${millimetres(maxError)} at most`;
}

/** A table's cells: the typical and the largest error, and the roughness as a share of the command's `limit`. */
export function scoreCells(run: Run, limit: number): string[] {
  if (run.failure) return ["failed", "", ""];
  const { rmsError, maxError } = scoreRun(run);
  return [millimetres(rmsError), millimetres(maxError), `${((100 * roughnessOf(run)) / limit).toFixed(1)}%`];
}

/** One sentence. A run that failed gets no error figure, which would only flatter it. */
export function describeResult(run: Run, tense: "was" | "would be" = "was"): string {
  if (run.failure !== undefined) {
    const when = stepsOf(run) === 0 ? "before the path began" : `after ${durationOf(run)}`;
    return `The run ${tense === "was" ? "failed" : "would fail"} ${when}. ${run.failure}`;
  }
  const axis = loneAxis(run);
  const { rmsError, maxError } = scoreRun(run);
  return (
    `The ball ${tense === "was" ? "was typically" : "would typically be"} ${millimetres(rmsError)} from its path${axis ? ` along ${axis}` : ""}, ` +
    `and ${millimetres(maxError)} at worst.`
  );
}
