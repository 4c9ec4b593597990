import { millimetres, significant } from "../report/words.js";
import { type Run, type Score, scoreRun } from "../run.js";

/** A run's result for `--json`. */
export function runSummary(run: Run): Score & { seconds: number; failure?: string } {
  const steps = Object.values(run.axes)[0].cost.length;
  return { ...scoreRun(run), seconds: Number((steps * run.dt).toFixed(3)), failure: run.failure };
}

/** A run's result for the terminal. */
export function runLine(run: Run): string {
  const { cost, rmsError, maxError, seconds, failure } = runSummary(run);
  if (failure) return `failed after ${seconds} s on the path. ${failure}`;
  return `cost ${significant(cost, 4)}, error ${millimetres(rmsError)} RMS and ${millimetres(maxError)} at most, over ${seconds} s.`;
}
