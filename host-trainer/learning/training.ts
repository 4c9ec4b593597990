import type { Axis, Gains } from "../../shared/gains.js";
import type { Feel } from "../../shared/learning/feel.js";
import type { LearningCost, Trace } from "../run.js";
import type { Order } from "./lspi/policy.js";
import type { Margins } from "./margins.js";
import type { LearnerSettings } from "./problem.js";

export type { Feel, Margins, Order, LearnerSettings };
export type Method = "auto" | "data" | "paper";
/** Whose transitions a controller was learned from: the log's own, or those of a model fitted to it. */
export type Learner = "data" | "model";

/** A setting that is given is not tuned. */
export interface TrainOptions {
  /** Default `auto`. */
  method?: Method;
  /** Default 3. */
  order?: Order;
  /** Whether to learn the constant term that cancels an imbalance. Default true. */
  offset?: boolean;
  /** γ, above 0 and below 1. */
  discount?: number;
  /** Path samples to look ahead (h). */
  horizon?: number;
  /** Sample `i` weighs `beta ** i` (β). */
  beta?: number;
  /** Chooses the cost, in place of `Q` and `R`. `normal` follows more closely than their defaults do. */
  feel?: Feel;
  /** The cost of `[s − r, v, α, ω]`. This and the next three default to the log's metadata, then to a guess. */
  Q?: readonly number[];
  /** The cost of the command. */
  R?: number;
  /** The largest command, in A, or rad on a servo axis. */
  limit?: number;
  /** From the plate's centre to its rim, in m. */
  halfWidth?: number;
  /** How old a position is when a servo rig's controller gets it, in s. Default: the log's metadata, or a guess. */
  sensorDelay?: number;
  /** Return the gate's refusals with the gains, in place of throwing them. */
  force?: boolean;
  /** Called as the work on each axis begins. */
  onAxis?: (axis: Axis) => void;
}

/** The weights of a Q-function, as they were learned. */
export interface LearnedWeights {
  law: "full" | "plain";
  /** The product that each multiplies, such as `u*s`. */
  names: string[];
  /** The start, then one row an iteration. Of a full law, only the command's row of the quadratic form. */
  weights: number[][];
}

/** How one axis was learned, and what its log says about the rig. */
export type AxisTraining = {
  /** The command is a tilt in rad, not a current in A. */
  servo: boolean;
  /** Of the controller that the rig runs: the full law if there is one. `qFunction`, `margins` and `trace` are its too. */
  learner: Learner;
  /** Of the plain gains if there are any, as is `weights`. */
  settings: LearnerSettings;
  /** The command limit that was used, given or guessed. */
  limit: number;
  /** The half width that was used, in m, given or guessed. */
  halfWidth: number;
  /** Rows learned from. */
  rows: number;
  /** Rows left out because the ball lay at the rim, or gaps left too few in a run. */
  rowsLeftOut: number;
  /** The Q-function's weights: the start, then one row an iteration. With no plain gains, only the command's. */
  weights: number[][];
  qFunction: LearnedWeights;
  margins: Margins;
  /** How old a ball position is when the controller sees it, in s. */
  delay: number;
  /** Nothing shook the rig, so `delay` is a guess, and `margins` and `trace` promise nothing. */
  lagGuessed?: boolean;
  /** The standard deviation of the camera's noise, in m. With no plain gains, of all that is unpredicted. */
  noise: number;
  /** The constant that the rig adds to the command, in the command's unit. */
  imbalance: number;
  /** The share, at most 1, of the measured acceleration that the model predicts on rows it was not fitted to. */
  heldOutFit: number;
  /** The gains following the trial course on the fitted model, with its noise, friction and limit. */
  trace: Trace;
};

export interface Training {
  method: Method;
  gains: Gains;
  /** Why the gate refuses these gains, each with its axis and its cure. Empty unless `force` was given. */
  refusals: string[];
  /** What the gate let pass, but doubts. */
  warnings: string[];
  /** The weights that were used, given or default. */
  cost: LearningCost;
  /** The feel that the gains have, if a feel chose the cost. */
  feel?: Feel;
  axes: Partial<Record<Axis, AxisTraining>>;
}
