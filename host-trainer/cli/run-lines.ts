import { decodeGains } from "../../shared/gains-blob.js";
import type { Axis } from "../../shared/gains.js";
import { loneAxis, stepsOf } from "../report/result.js";
import { millimetres, significant } from "../report/words.js";
import { emptyRun, type Run, type Score, scoreRun } from "../run.js";

/** The one axis that a blob's gains steer, if so. Of gains that are missing or damaged, the rig tells itself. */
export function onlyAxisIn(blob: Uint8Array | undefined): Axis | undefined {
  try {
    return blob && loneAxis(emptyRun(decodeGains(blob)));
  } catch {
    return undefined;
  }
}

/** Follows the word "error" or a path's name, where that holds for one axis only. */
export function alongWords(onlyAxis: Axis | undefined): string {
  return onlyAxis ? ` along ${onlyAxis} alone` : "";
}

/** Says what gains for one axis leave undone. Gains for both need no note. */
export function oneAxisNotes(onlyAxis: Axis | undefined): string[] {
  if (!onlyAxis) return [];
  return [
    `The gains are for ${onlyAxis} alone, so only ${onlyAxis} is steered and measured. Along ${onlyAxis === "x" ? "y" : "x"} ` +
      "the ball does not follow the path. `ballplate retrain` learns both axes.",
  ];
}

/** A run's result for `--json`. With `onlyAxis`, the errors are along that one. */
export function runSummary(run: Run): Score & { seconds: number; onlyAxis?: Axis; failure?: string } {
  const steps = stepsOf(run);
  const onlyAxis = loneAxis(run);
  return { ...scoreRun(run), seconds: Number((steps * run.dt).toFixed(3)), onlyAxis, failure: run.failure };
}

/** A run's result for the terminal. */
export function runLine(run: Run): string {
  const { cost, rmsError, maxError, seconds, onlyAxis, failure } = runSummary(run);
  if (failure) return `failed after ${seconds} s on the path. ${failure}`;
  return `cost ${significant(cost, 4)}, error${alongWords(onlyAxis)} ${millimetres(rmsError)} RMS and ${millimetres(maxError)} at most, over ${seconds} s.`;
}
