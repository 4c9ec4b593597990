import { decodeGains } from "../../shared/gains-blob.js";
import type { Axis } from "../../shared/gains.js";
import { unlessDamaged } from "../procedures/stored-blobs.js";
import { loneAxis, stepsOf } from "../report/result.js";
import { emptyRun, type Run, type Score, scoreRun } from "../run.js";

/** The one axis that a blob's gains steer, if so. */
export function onlyAxisIn(blob: Uint8Array | undefined): Axis | undefined {
  const gains = unlessDamaged(blob, decodeGains);
  return gains && loneAxis(emptyRun(gains));
}

/** A run's result for `--json`. With `onlyAxis`, the errors are along that one. */
export function runSummary(run: Run): Score & { seconds: number; onlyAxis?: Axis; failure?: string } {
  const steps = stepsOf(run);
  const onlyAxis = loneAxis(run);
  return { ...scoreRun(run), seconds: Number((steps * run.dt).toFixed(3)), onlyAxis, failure: run.failure };
}
