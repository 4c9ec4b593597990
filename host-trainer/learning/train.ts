import { gainsProblem, type Axis, type AxisGains, type Gains } from "../../shared/gains.js";
import { eachAxis } from "../axes.js";
import { TrainingError } from "../errors.js";
import type { AxisLog, Log } from "../logs/log.js";
import type { CostWeights, Trace } from "../run.js";
import { learnWithTuning } from "./auto/tuning.js";
import { defaultHalfWidth, defaultLimit, defaultQ, defaultR } from "./defaults.js";
import { logRefusal, usableRowsRefusal } from "./gate/log-checks.js";
import { loopRefusal, stressRefusal } from "./gate/loop-checks.js";
import { modelRefusal, weakestEvidence } from "./gate/model-checks.js";
import { Verdicts } from "./gate/verdicts.js";
import { fitAxis, usableRows } from "./model/fit.js";
import { measureMargins, type Margins } from "./model/margins.js";
import { Trial } from "./model/trial.js";
import { learnAsInPaper } from "./paper.js";
import type { Order } from "./policy.js";
import type { Problem, Settings } from "./problem.js";
import { describeResponses, type Response } from "./responses.js";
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
  /** Rows left out because the ball lay at the rim, or gaps left too few in a run. */
  rowsLeftOut: number;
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
  /** What the gate let pass, but doubts. */
  warnings: string[];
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

interface Job {
  log: Log;
  options: TrainOptions;
  cost: CostWeights;
  verdicts: Verdicts;
  responses: () => readonly Response[];
}

function trainAxis(axis: Axis, axisLog: AxisLog, job: Job): { gains: AxisGains; training: AxisTraining } {
  const { log, options, verdicts } = job;
  const { servo, stretches } = axisLog;
  const problem = poseProblem(log, axisLog, job.cost, options);
  const usable = usableRows(axisLog, log.dt, log.axes[axis === "x" ? "y" : "x"]);
  verdicts.take(axis, usableRowsRefusal(usable, log.dt));

  const fit = verdicts.insist(axis, () => fitAxis(usable, log.dt));
  verdicts.take(axis, modelRefusal(axis, fit, job.responses));

  const trial = new Trial(fit.model, problem);
  const { gains, settings, weights } = verdicts.insist(axis, () =>
    options.method === "paper" ? learnAsInPaper(usable, problem) : learnWithTuning(trial),
  );
  const margins = measureMargins(fit.model, gains);
  verdicts.take(axis, loopRefusal(trial, gains, margins, loopCure(options)));
  // A given discount asks for one particular optimum, so that its small reserve is only pointed out.
  const strain = stressRefusal(trial, gains, loopCure(options));
  if (options.discount === undefined) verdicts.take(axis, strain);
  else verdicts.warn(axis, strain);

  const training: AxisTraining = {
    servo,
    settings,
    limit: problem.limit,
    halfWidth: problem.halfWidth,
    rows: countRows(usable.stretches),
    rowsLeftOut: countRows(stretches) - countRows(usable.stretches),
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
  const verdicts = new Verdicts(options.force ?? false);
  for (const [axis, { stretches }] of eachAxis(log.axes)) verdicts.take(axis, logRefusal(stretches, log.dt));

  let found: Response[] | undefined;
  const responses = (): Response[] =>
    (found ??= eachAxis(log.axes).length > 1 ? describeResponses(log).responses : []);
  const gains: Gains = { dt: log.dt, axes: {} };
  const axes: Training["axes"] = {};
  for (const [axis, axisLog] of eachAxis(log.axes)) {
    const result = trainAxis(axis, axisLog, { log, options, cost, verdicts, responses });
    gains.axes[axis] = result.gains;
    axes[axis] = result.training;
  }
  const unfit = gainsProblem(gains);
  if (unfit) throw new TrainingError(`The device cannot run these gains: ${unfit}.`);
  return {
    method: options.method ?? "auto",
    gains,
    refusals: verdicts.refusals,
    warnings: verdicts.warnings,
    cost,
    axes,
  };
}
