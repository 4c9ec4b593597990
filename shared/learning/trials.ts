// How a trial is scored, and how new gains are held against old ones, on the host and on the rig alike.
import { AXES, type Gains, steeredAxes } from "../gains.js";
import { commandLimit } from "../mixing.js";
import { isServoRig, type Settings } from "../settings.js";
import { hardnessOf, roughnessAllowed, type Tuning } from "./feel.js";

/** How a pair of laws did on a lap. */
export interface LapScore {
  /** The RMS distance from the path, in m. */
  error: number;
  /** The RMS change of the rougher axis's command, as a share of `roughnessBound`. */
  roughness: number;
  /** The summed cost. Only the host works it out. */
  cost?: number;
}

/** As shares of the command's limit. A servo moves with every change, while a plate's inertia smooths a current. */
const MAX_ROUGHNESS = Object.freeze({ servo: 0.08, motor: 0.1 });

/** A command that changes by more than this a step, RMS, buzzes and wears the motors. */
export function roughnessBound(settings: Settings): number {
  return MAX_ROUGHNESS[isServoRig(settings) ? "servo" : "motor"] * commandLimit(settings);
}

/**
 * Stiffer gains do no harm while their error is below this factor on that of softer ones. A lap shows neither the
 * hunting at rest nor the error in a step, which stiffer gains lessen.
 */
export const HARMLESS_FACTOR = 1.15;

/** A knock, or a hand over the ball, must not cost the old gains their place. */
export const OLD_GAINS_CHANCES = 2;

/** Whether old gains get a trial. Those for one axis alone are no match for a pair. */
export function canCompete(old: Gains | undefined): old is Gains {
  return old !== undefined && steeredAxes(old).length === AXES.length;
}

/** Whether new gains for a tuning lose to the old ones, which the rig had while it remembered `oldTuning`. */
export function losesToOld(lap: LapScore, old: LapScore, tuning: Tuning, oldTuning = tuning): boolean {
  if (tuning.cost && lap.cost !== undefined && old.cost !== undefined) return lap.cost > old.cost;
  // With no sums to go by, a cost of the user's own is judged as a soft feel is.
  const hardness = hardnessOf(tuning.feel ?? "soft");
  // The old gains may be stiffer than a new feel wants, or softer, so a change of feel is not theirs to undo.
  const change = tuning.cost ? 0 : oldTuning.cost ? -1 : hardness - hardnessOf(oldTuning.feel);
  if (change < 0) return false;
  const error = change > 0 ? lap.error / HARMLESS_FACTOR : lap.error;
  // Soft gains do not lose to ones that are closer but rougher.
  if (hardness < 0) return old.error < error && old.roughness <= lap.roughness;
  // Otherwise a smooth lap beats a rough one, and of two alike the closer one wins.
  const allowed = roughnessAllowed(hardness);
  const isRough = lap.roughness > allowed;
  return isRough === old.roughness > allowed ? error > old.error : isRough;
}
