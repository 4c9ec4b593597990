import type { FullGains } from "../../shared/full-gains.js";
import { type AxisGains, type Gains, gainsProblem, sealOf } from "../../shared/gains.js";
import { stiffenedCost } from "../../shared/learning/stiffness.js";
import { eachAxis } from "../axes.js";
import { InputError, TrainingError } from "../errors.js";
import type { Log } from "../logs/log.js";
import type { CostWeights, LearningCost } from "../run.js";
import { type Attempt, bestFullAttempt, fullAttempt, plainAttempt, unlessBroken } from "./attempts.js";
import { defaultQ, defaultR, statedLimit } from "./defaults.js";
import { logRefusal, usableRowsRefusal } from "./gate/log-checks.js";
import { evidenceRefusal, mappingRefusal } from "./gate/model-checks.js";
import { Verdicts } from "./gate/verdicts.js";
import type { Problem } from "./problem.js";
import { describeResponses } from "./model/responses.js";
import { countRows } from "./rows/stretches.js";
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
    problem.cost.damping === undefined ? [] : [stiffenedCost(1, study.usable.servo, problem.limit)];
  for (const cost of [problem.cost, ...softer]) {
    const plain = unlessBroken(() => plainAttempt(study, { ...problem, cost }, "auto"));
    if (plain && plain.refusal === undefined) return plain;
  }
  return undefined;
}

/** Learns from one log for one cost after another. What does not depend on the cost is done once. */
export class Trainer {
  readonly #log: Log;
  readonly #options: TrainOptions;
  readonly #studies: Study[];
  readonly #responses = lazy(() => (this.#studies.length > 1 ? describeResponses(this.#log).responses : []));

  constructor(log: Log, options: TrainOptions = {}) {
    if (options.method === "data" && options.beta !== undefined) {
      throw new InputError("--beta weighs a parabola's fit, and --method data fits none. Leave it out.");
    }
    this.#log = log;
    this.#options = options;
    this.#studies = eachAxis(log.axes).map(([axis, axisLog]) => new Study(log, axis, axisLog, options));
  }

  /** As the function `train`. */
  train(cost: LearningCost): Training {
    const { method = "auto", force = false } = this.#options;
    const verdicts = new Verdicts(force);
    this.#checkRows(verdicts);
    const gains: Gains = { dt: this.#log.dt, axes: {} };
    const axes: Training["axes"] = {};
    for (const study of this.#studies) {
      const { axis, axisLog, usable } = study;
      this.#options.onAxis?.(axis);
      const problem = study.problemFor(cost);
      verdicts.take(axis, usableRowsRefusal(usable, problem.dt));
      const { plain, full } = verdicts.insist(axis, () => this.#learn(study, problem, verdicts));
      for (const attempt of [plain, full]) {
        verdicts.take(axis, attempt?.refusal);
        verdicts.warn(axis, attempt?.doubt);
      }
      if (plain) gains.axes[axis] = plain.gains;
      if (full)
        gains.law = { ...gains.law, [axis]: { ...full.gains, ...(plain && { seal: sealOf(plain.gains) }) } };
      const [described, running] = plain ? [plain, full ?? plain] : [full, full];
      const { learner, margins, trace } = running.findings;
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
  fullLaws(cost: LearningCost): Gains | undefined {
    const verdicts = new Verdicts(false);
    this.#checkRows(verdicts);
    const law: Gains["law"] = {};
    for (const study of this.#studies) {
      verdicts.take(study.axis, usableRowsRefusal(study.usable, this.#log.dt));
      verdicts.take(study.axis, mappingRefusal(study.axis, study.fit(), this.#responses));
      law[study.axis] = bestFullAttempt(study, study.problemFor(cost))?.gains;
      if (!law[study.axis]) return undefined;
    }
    return { dt: this.#log.dt, axes: {}, law };
  }

  #checkRows(verdicts: Verdicts): void {
    const limit = this.#options.limit ?? statedLimit(this.#log);
    for (const { axis, axisLog } of this.#studies)
      verdicts.take(axis, logRefusal(axisLog.stretches, this.#log.dt, limit));
  }

  #learn(study: Study, problem: Problem, verdicts: Verdicts): Outcome {
    const { axis } = study;
    const { method = "auto" } = this.#options;
    if (method === "data") {
      verdicts.take(axis, study.measuredRefusal());
      return { full: fullAttempt(study, problem, study.measured()) };
    }
    verdicts.take(axis, mappingRefusal(axis, study.fit(), this.#responses));
    const plainOnly = method === "paper" || wantsPlainGains(problem);
    const full = plainOnly ? undefined : bestFullAttempt(study, problem);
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

const ONLY_PLAIN =
  "the full law did not pass the gate, so there are only plain gains, which do not make up for a level that moves. " +
  "A longer log or a higher --R may help.";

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
  const cost = costOf(log, options);
  return new Trainer(log, options).train(cost);
}
