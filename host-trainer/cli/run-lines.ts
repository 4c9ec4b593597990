import type { Axis } from "../../shared/gains.js";
import { loneAxis, stepsOf } from "../report/result.js";
import { type Run, type Score, scoreRun } from "../run.js";

/** A run's result for `--json`. With `onlyAxis`, the errors are along that one. */
export function runSummary(run: Run): Score & { seconds: number; onlyAxis?: Axis; failure?: string } {
  const steps = stepsOf(run);
  const onlyAxis = loneAxis(run);
  return { ...scoreRun(run), seconds: Number((steps * run.dt).toFixed(3)), onlyAxis, failure: run.failure };
}
