import type { FullGains } from "../../shared/full-gains.js";
import { type Axis, type AxisGains, type Gains, gainsProblem, sealOf } from "../../shared/gains.js";
import { stiffenedCost } from "../../shared/learning/stiffness.js";
import { eachAxis } from "../axes.js";
import { InputError, TrainingError } from "../errors.js";
import type { Log } from "../logs/log.js";
import type { CostWeights, LearningCost } from "../run.js";
import {
  type Attempt,
  bestFullAttempt,
  fullAttempt,
  type LawChoice,
  plainAttempt,
  unlessBroken,
} from "./attempts.js";
import { defaultQ, defaultR, statedLimit } from "./defaults.js";
import { logRefusal, usableRowsRefusal } from "./gate/log-checks.js";
import { evidenceRefusal, mappingRefusal } from "./gate/model-checks.js";
import { Verdicts } from "./gate/verdicts.js";
import type { Problem } from "./problem.js";
import { type BallResponse, describeResponses } from "./model/responses.js";
import { countRows } from "./rows/stretches.js";
import { MOST_ROWS, thinned } from "./rows/thinning.js";
import { withSecondTries } from "./second-tries.js";
import type { Rolling } from "./sense/rolling.js";
import type { Question } from "./sense/sense.js";
import { lazy, Study } from "./study.js";
import type { Training, TrainOptions } from "./training.js";

export type * from "./training.js";

/** One axis's controllers: of one kind, or both. */
type Outcome =
  { plain: Attempt<AxisGains>; full?: Attempt<FullGains> } | { plain?: undefined; full: Attempt<FullGains> };

/** `auto` takes these settings as a wish for plain gains, which are what they describe. */
function wantsPlainGains({ order, offset, fixed }: Problem): boolean {
  return order === 1 || !offset || fixed.horizon !== undefined || fixed.beta !== undefined;
}

/** Plain gains that pass the gate, to stand beside a full law. A cost of `retrain`'s own may be softened for them. */
function companionOf(study: Study, problem: Problem): Attempt<AxisGains> | undefined {
  const softer =
    problem.cost.damping === undefined ? [] : [stiffenedCost(1, study.rows.servo, problem.limit)];
  for (const cost of [problem.cost, ...softer]) {
    const plain = unlessBroken(() => plainAttempt(study, { ...problem, cost }, "auto"));
    if (plain && plain.refusal === undefined) return plain;
  }
  return undefined;
}

/** Learns from one log for one cost after another. What does not depend on the cost is done once. */
export class Trainer {
  readonly #whole: Log;
  /** What is learned from: all of that, unless it is very long. */
  readonly #log: Log;
  readonly #options: TrainOptions;
  readonly #studies: Study[];
  /** Which command moves which axis. */
  readonly responses = lazy(() => describeResponses(this.#log, (axis) => this.rolling(axis)?.fit));
  readonly #responses = (): BallResponse[] => (this.#studies.length > 1 ? this.responses().responses : []);

  constructor(log: Log, options: TrainOptions = {}) {
    if (options.method === "data" && options.beta !== undefined) {
      throw new InputError("--beta weighs the path's parabola, and --method data has none. Leave it out.");
    }
    this.#whole = log;
    this.#log = thinned(log);
    this.#options = options;
    this.#studies = eachAxis(this.#log.axes).map(
      ([axis, axisLog]) => new Study(this.#log, axis, axisLog, options),
    );
  }

  /** How the ball rolls along an axis, if that can be told. */
  rolling(axis: Axis): Rolling | undefined {
    return this.#studies.find((study) => study.axis === axis)?.rolling();
  }

  /** What makes no physical sense about an axis. */
  questions(axis: Axis): Question[] {
    return this.#studies.find((study) => study.axis === axis)?.questions() ?? [];
  }

  /** As the function `train`. */
  trainAsAsked(): Training {
    const [log, options] = [this.#whole, this.#options];
    const learn = (changed: TrainOptions): Training => {
      const hasSameRoom = changed.limit === options.limit && changed.halfWidth === options.halfWidth;
      return (hasSameRoom ? this : new Trainer(log, changed)).train(costOf(log, changed));
    };
    return (options.method ?? "auto") === "auto" ? withSecondTries(log, options, learn) : learn(options);
  }

  /** The same, for any cost. */
  train(cost: LearningCost, choice: LawChoice = "best"): Training {
    const { method = "auto", force = false } = this.#options;
    const verdicts = new Verdicts(force);
    this.#checkRows(verdicts);
    const gains: Gains = { dt: this.#log.dt, axes: {} };
    const axes: Training["axes"] = {};
    for (const study of this.#studies) {
      const { axis, axisLog, rows } = study;
      this.#options.onAxis?.(axis);
      const problem = study.problemFor(cost);
      verdicts.take(axis, usableRowsRefusal(rows, problem.dt));
      const { plain, full } = verdicts.insist(axis, () => this.#learn(study, problem, verdicts, choice));
      for (const attempt of [plain, full]) if (attempt) verdicts.judge(axis, attempt);
      if (plain) gains.axes[axis] = plain.gains;
      if (full)
        gains.law = { ...gains.law, [axis]: { ...full.gains, ...(plain && { seal: sealOf(plain.gains) }) } };
      const [described, running] = plain ? [plain, full ?? plain] : [full, full];
      const { learner, margins, trace } = running.findings;
      const usable = study.usable();
      axes[axis] = {
        servo: usable.servo,
        ...described.findings,
        learner,
        margins,
        trace,
        limit: problem.limit,
        halfWidth: problem.halfWidth,
        rows: countRows(usable.stretches),
        rowsLeftOut: countRows(axisLog.stretches) - countRows(usable.stretches),
      };
    }
    const flaw = gainsProblem(gains);
    if (flaw) throw new TrainingError(`The device cannot run these gains: ${flaw}.`);
    return { method, gains, refusals: verdicts.refusals, warnings: verdicts.warnings, cost, axes };
  }

  /** The full laws that `train` would give with `auto`, without the slow plain gains; nothing unless all axes have one. */
  fullLaws(cost: LearningCost, choice: LawChoice = "best"): Gains | undefined {
    const verdicts = new Verdicts(false);
    this.#checkRows(verdicts);
    const law: Gains["law"] = {};
    for (const study of this.#studies) {
      verdicts.take(study.axis, usableRowsRefusal(study.rows, this.#log.dt));
      verdicts.take(study.axis, mappingRefusal(study.axis, study.fit(), this.#responses));
      law[study.axis] = bestFullAttempt(study, study.problemFor(cost), choice)?.gains;
      if (!law[study.axis]) return undefined;
    }
    return { dt: this.#log.dt, axes: {}, law };
  }

  #checkRows(verdicts: Verdicts): void {
    const limit = this.#options.limit ?? statedLimit(this.#log);
    const { axes, dt, doubts } = this.#whole;
    for (const [axis, { stretches }] of eachAxis(axes))
      verdicts.take(axis, logRefusal(stretches, dt, limit) ?? doubts?.[axis]);
    if (this.#log !== this.#whole) verdicts.warnings.push(THINNED);
  }

  #question({ axis, questions }: Study, verdicts: Verdicts): void {
    for (const { text, refuses } of questions()) {
      if (refuses) verdicts.take(axis, text);
      else verdicts.warn(axis, text);
    }
  }

  #learn(study: Study, problem: Problem, verdicts: Verdicts, choice: LawChoice): Outcome {
    const { axis } = study;
    const { method = "auto" } = this.#options;
    if (method === "data") {
      verdicts.take(axis, study.measuredRefusal());
      this.#question(study, verdicts);
      return { full: fullAttempt(study, problem, study.measured()) };
    }
    verdicts.take(axis, mappingRefusal(axis, study.fit(), this.#responses));
    this.#question(study, verdicts);
    const plainOnly = method === "paper" || wantsPlainGains(problem);
    const full = plainOnly ? undefined : bestFullAttempt(study, problem, choice);
    const distrust = evidenceRefusal(study.fit());
    if (!full) {
      verdicts.take(axis, distrust);
      const plain = plainAttempt(study, problem, method);
      if (!plainOnly && plain.refusal === undefined) verdicts.warn(axis, ONLY_PLAIN);
      return { plain };
    }
    return { plain: distrust === undefined ? companionOf(study, problem) : undefined, full };
  }
}

const THINNED = `The log is very long, so the gains are from ${MOST_ROWS.toLocaleString("en")} rows from all over it.`;
const ONLY_PLAIN =
  "the full law did not pass the gate, so there are only plain gains, which do not make up for a level that moves. " +
  "A longer log may help.";

/** The given weights, or else the log's own, or else the usual ones. */
export function costOf(log: Log, { Q, R }: TrainOptions): CostWeights {
  return { Q: Q ?? defaultQ(log), R: R ?? defaultR(log) };
}

/**
 * Learns gains for every axis of a log. The same log and options always give the same result.
 *
 * @throws TrainingError if LSPI is rank-deficient or does not converge, or, without `force`, if the gate refuses.
 * @example const { gains } = train(log, { R: 0.027, limit: 20, halfWidth: 0.5 });
 */
export function train(log: Log, options: TrainOptions = {}): Training {
  return new Trainer(log, options).trainAsAsked();
}
