import { AXES, gainsProblem, type Axis, type AxisGains, type Gains } from "../../shared/gains.js";
import { TrainingError } from "../errors.js";
import type { AxisLog, Log } from "../logs/log.js";
import type { CostWeights, Trace } from "../run.js";
import { learnWithTuning } from "./auto/tuning.js";
import { defaultHalfWidth, defaultLimit, defaultQ, defaultR } from "./defaults.js";
import { logRefusal } from "./gate/log-checks.js";
import { loopRefusal } from "./gate/loop-checks.js";
import { modelRefusal, weakestEvidence } from "./gate/model-checks.js";
import { fitAxis, usableStretches } from "./model/fit.js";
import { measureMargins, type Margins } from "./model/margins.js";
import { Trial } from "./model/trial.js";
import { learnAsInPaper } from "./paper.js";
import type { Order } from "./policy.js";
import type { Problem, Settings } from "./problem.js";
import { leaveOutRim } from "./rim.js";
import { countRows } from "./stretches.js";

export type { Margins, Order, Settings };
export type Method = "auto" | "paper";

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
  /** Path samples in the fit (h). */
  horizon?: number;
  /** The fit's weight (β). */
  beta?: number;
  /** The cost of `[s − r, v, α, ω]`. This and the next three default to the log's metadata, then to a guess. */
  Q?: readonly number[];
  /** The cost of the command. */
  R?: number;
  /** The largest command, in A, or rad on a servo axis. */
  limit?: number;
  /** From the plate's centre to its rim, in m. */
  halfWidth?: number;
  /** Return the gate's refusals with the gains, in place of throwing them. */
  force?: boolean;
}

/** How one axis was learned, and what its log says about the rig. */
export interface AxisTraining {
  /** The command is a tilt in rad, not a current in A. */
  servo: boolean;
  settings: Settings;
  /** The command limit that was used, given or guessed. */
  limit: number;
  /** The half width that was used, in m, given or guessed. */
  halfWidth: number;
  /** Rows learned from. */
  rows: number;
  /** Rows left out because the ball lay at the rim. */
  rimRows: number;
  /** The Q-function's weights: the all-ones start, then one row an iteration. */
  weights: number[][];
  margins: Margins;
  /** How old a ball position is when the controller sees it, in s. */
  delay: number;
  /** The standard deviation of the camera's noise, in m. */
  noise: number;
  /** The constant that the rig adds to the command, in the command's unit. */
  imbalance: number;
  /** The share, at most 1, of the measured acceleration that the model predicts on rows it was not fitted to. */
  heldOutFit: number;
  /** The gains following the trial course on the fitted model, with its noise, friction and limit. */
  trace: Trace;
}

export interface Training {
  method: Method;
  gains: Gains;
  /** Why the gate refuses these gains, each with its axis and its cure. Empty unless `force` was given. */
  refusals: string[];
  /** The weights that were used, given or default. */
  cost: CostWeights;
  axes: Partial<Record<Axis, AxisTraining>>;
}

function poseProblem(log: Log, { stretches }: AxisLog, cost: CostWeights, options: TrainOptions): Problem {
  const { order = 3, offset = true, discount, horizon, beta } = options;
  const limit = options.limit ?? defaultLimit(log, stretches);
  const halfWidth = options.halfWidth ?? defaultHalfWidth(log, stretches);
  return { dt: log.dt, order, offset, cost, limit, halfWidth, fixed: { discount, horizon, beta } };
}

/** What to do about gains that are not safe. */
function loopCure({ method, discount, offset }: TrainOptions): string {
  if (method === "paper") return "Use --method auto.";
  if (discount !== undefined) return "Leave out --gamma, so that it is tuned.";
  if (offset === false) return "Leave out --no-offset.";
  return "Raise --R for gentler gains, or shorten the camera's delay.";
}

/** `check` is given the verdict of each stage of the gate, and may throw. */
function trainAxis(
  log: Log,
  axis: Axis,
  { servo, stretches }: AxisLog,
  problem: Problem,
  options: TrainOptions,
  check: (refusal: string | undefined) => void,
): { gains: AxisGains; training: AxisTraining } {
  const clear = leaveOutRim(stretches, log.dt);
  const usable = usableStretches(clear, log.dt);
  check(logRefusal({ all: stretches, clear, usable }, log.dt));
  if (usable.length === 0) throw new TrainingError("there are no rows to learn from.");

  const fit = fitAxis({ servo, stretches: usable }, log.dt);
  check(modelRefusal(log, axis, fit));

  const trial = new Trial(fit.model, problem);
  const { gains, settings, weights } =
    options.method === "paper"
      ? learnAsInPaper({ servo, stretches: usable }, problem)
      : learnWithTuning(trial);
  const margins = measureMargins(fit.model, gains);
  check(loopRefusal(trial, gains, margins, loopCure(options)));

  const training: AxisTraining = {
    servo,
    settings,
    limit: problem.limit,
    halfWidth: problem.halfWidth,
    rows: countRows(usable),
    rimRows: countRows(stretches) - countRows(clear),
    weights,
    margins,
    delay: fit.model.delay,
    noise: fit.model.cameraNoise,
    imbalance: fit.model.imbalance,
    heldOutFit: weakestEvidence(fit).heldOutFit,
    trace: trial.trace(gains),
  };
  return { gains, training };
}

/**
 * Learns gains for every axis of a log. The same log and options always give the same result.
 *
 * @throws TrainingError if LSPI is rank-deficient or does not converge, or, without `force`, if the gate refuses.
 * @example const { gains } = train(log, { R: 0.027, limit: 20, halfWidth: 0.5 });
 */
export function train(log: Log, options: TrainOptions = {}): Training {
  const cost = { Q: options.Q ?? defaultQ(log), R: options.R ?? defaultR(log) };
  const method = options.method ?? "auto";
  const result: Training = { method, gains: { dt: log.dt, axes: {} }, refusals: [], cost, axes: {} };
  for (const axis of AXES) {
    const axisLog = log.axes[axis];
    if (!axisLog) continue;
    const refusals: string[] = [];
    const check = (refusal: string | undefined): void => {
      if (refusal === undefined) return;
      if (!options.force) throw new TrainingError(refusal);
      refusals.push(`Axis ${axis}: ${refusal}`);
    };
    try {
      const problem = poseProblem(log, axisLog, cost, options);
      const { gains, training } = trainAxis(log, axis, axisLog, problem, options, check);
      result.gains.axes[axis] = gains;
      result.axes[axis] = training;
      result.refusals.push(...refusals);
    } catch (error) {
      if (!(error instanceof TrainingError)) throw error;
      // What the gate said before is the likelier cause of a failure that `force` cannot pass.
      throw new TrainingError([...refusals, `Axis ${axis}: ${error.message}`].join("\n"));
    }
  }
  const unfit = gainsProblem(result.gains);
  if (unfit) throw new TrainingError(`The device cannot run these gains: ${unfit}.`);
  return result;
}
