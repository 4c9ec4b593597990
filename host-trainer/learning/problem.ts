import type { AxisGains } from "../../shared/gains.js";
import { axisCost } from "../../shared/learning/stiffness.js";
import type { CostWeights, LearningCost } from "../run.js";
import type { PolicyShape, PreviewSettings } from "./lspi/policy.js";

/** What one axis's controller is asked to do. */
export interface Problem extends PolicyShape {
  /** s (Δt) */
  dt: number;
  cost: LearningCost;
  /** The largest command, in A, or rad on a servo axis. */
  limit: number;
  /** From the plate's centre to its rim, in m. */
  halfWidth: number;
  /** The settings that the user gave. */
  fixed: Partial<PreviewSettings & { discount: number }>;
}

/** `auto` takes these settings as a wish for plain gains, which are what they describe. */
export function wantsPlainGains({
  order,
  offset,
  horizon,
  beta,
}: Partial<PolicyShape & PreviewSettings>): boolean {
  return order === 1 || offset === false || horizon !== undefined || beta !== undefined;
}

/** The settings that an axis was learned with. */
export interface LearnerSettings extends PolicyShape, PreviewSettings {
  /** γ */
  discount: number;
  /** How many past commands the gains act on. */
  history: number;
  /**
   * The time over which noise is averaged, in s: by `paper` over the log, and by `auto` on the device, through
   * the history gains.
   */
  smoothing: number;
  /** How many times the user's `R` LSPI was given: more is gentler. Always 1 for `paper`. */
  caution: number;
  /** What LSPI added to the user's weight on the ball's velocity. Always 0 for `paper`. */
  damping: number;
  /** How far ahead the path's parabola is read, in s, against its own lag and friction's. Always 0 for `paper`. */
  lead: number;
}

/** What a method makes of one axis. */
export interface LearnedGains {
  gains: AxisGains;
  settings: LearnerSettings;
  /** The Q-function's weights: the all-ones start, then one row an iteration. */
  weights: number[][];
}

/** A free command has no optimum. With `R = 0`, the full command costs as much as this error, in half widths. */
const LEAST_ERROR = 0.01;

/** The cost that an axis's policy is solved for. */
export function solvableCost({ cost, halfWidth, limit }: Problem, servo: boolean): CostWeights {
  const { Q, R } = axisCost(cost, servo);
  return { Q, R: R > 0 ? R : Q[0] * ((LEAST_ERROR * halfWidth) / limit) ** 2 };
}
