import type { FullGains } from "../../shared/full-gains.js";
import { type Axis, type AxisGains, type Gains, gainsProblem, sealOf } from "../../shared/gains.js";
import { stiffenedCost } from "../../shared/learning/stiffness.js";
import { eachAxis } from "../axes.js";
import { type Controls, LIBRARY_CONTROLS, option, wordFor } from "../controls.js";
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
import { chosenFeel, trainForFeel } from "./feel.js";
import { logRefusal, usableRowsRefusal } from "./gate/log-checks.js";
import { evidenceRefusal, mappingRefusal } from "./gate/model-checks.js";
import { guessedLagRefusal, unshakenRefusal, unshakenWarning } from "./gate/shaking.js";
import { Verdicts } from "./gate/verdicts.js";
import { type Problem, wantsPlainGains } from "./problem.js";
import { type BallResponse, describeResponses } from "./model/responses.js";
import { withoutRepeatedCommand } from "./rows/same-command.js";
import { countRows } from "./rows/stretches.js";
import { MOST_ROWS, thinned } from "./rows/thinning.js";
import { withSecondTries } from "./second-tries.js";
import type { Rolling } from "./sense/rolling.js";
import type { Question } from "./sense/sense.js";
import { lazy, Study } from "./study.js";
import type { Feel, Training, TrainOptions } from "./training.js";

export type * from "./training.js";

/** One axis's controllers: of one kind, or both. */
type Outcome =
  { plain: Attempt<AxisGains>; full?: Attempt<FullGains> } | { plain?: undefined; full: Attempt<FullGains> };

/** The attempt, refused if it has no room for a lag that is longer than was guessed. */
function judgedForGuess<Law>(study: Study, attempt: Attempt<Law>): Attempt<Law> {
  if (!study.isUnshaken()) return attempt;
  return { ...attempt, refusal: attempt.refusal ?? guessedLagRefusal(attempt.findings.margins) };
}

/** Plain gains that pass the gate, to stand beside a full law. A feel's cost may be softened for them. */
function plainBesideFull(study: Study, problem: Problem): Attempt<AxisGains> | undefined {
  const softer =
    problem.cost.damping === undefined ? [] : [stiffenedCost(1, study.rows.servo, problem.limit)];
  for (const cost of [problem.cost, ...softer]) {
    const plain = unlessBroken(() => plainAttempt(study, { ...problem, cost }, "auto"));
    if (plain && judgedForGuess(study, plain).refusal === undefined) return plain;
  }
  return undefined;
}

/** Learns from one log for one cost after another. What does not depend on the cost is done once. */
export class Trainer {
  readonly #given: Log;
  /** Its axes that can be learned. */
  readonly #whole: Log;
  /** What is learned from: all of that, unless it is very long. */
  readonly #log: Log;
  /** What was left out of it. */
  readonly #notes: string[];
  readonly #options: TrainOptions;
  readonly #studies: Study[];
  /** Which command moves which axis. */
  readonly responses = lazy(() => describeResponses(this.#log, (axis) => this.rolling(axis)?.fit));
  readonly #responses = (): BallResponse[] => (this.#studies.length > 1 ? this.responses().responses : []);

  constructor(log: Log, options: TrainOptions = {}) {
    if (options.method === "data" && options.beta !== undefined) {
      throw new InputError(
        `${option("beta")} weighs the path's parabola, and ${option("method", "data")} has none. Leave it out.`,
      );
    }
    const alone = withoutRepeatedCommand(log);
    this.#given = log;
    this.#whole = alone?.log ?? log;
    this.#log = thinned(this.#whole);
    this.#notes = [...(alone ? [alone.warning] : []), ...(this.#log === this.#whole ? [] : [THINNED])];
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

  /** Whether nothing shook an axis, so that its lag is not known. */
  isUnshaken(axis: Axis): boolean {
    return this.#studies.some((study) => study.axis === axis && study.isUnshaken());
  }

  /** As the function `train`, but with the controls in its texts still to be worded. */
  trainAsAsked(): Training {
    const [log, options] = [this.#whole, this.#options];
    const learn = (changed: TrainOptions): Training => {
      const hasSameLimits = changed.limit === options.limit && changed.halfWidth === options.halfWidth;
      const trainer = hasSameLimits ? this : new Trainer(this.#given, changed);
      const feel = chosenFeel(log, changed, this.#isCautious());
      return feel ? trainer.#trainForFeel(feel) : trainer.train(costOf(log, changed));
    };
    return options.method === "paper" ? learn(options) : withSecondTries(log, options, learn);
  }

  #isCautious(): boolean {
    return this.#studies.some((study) => study.isUnshaken());
  }

  #trainForFeel(feel: Feel): Training {
    const studies = this.#studies;
    const servo = studies.every(({ rows }) => rows.servo);
    const limit = Math.min(...studies.map((study) => study.limit));
    return trainForFeel(feel, this.#options, this.#isCautious(), (stiffness) =>
      this.train(stiffenedCost(stiffness, servo, limit)),
    );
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
      for (const attempt of [plain, full])
        if (attempt) verdicts.judge(axis, judgedForGuess<unknown>(study, attempt));
      if (plain) gains.axes[axis] = plain.gains;
      if (full)
        gains.law = { ...gains.law, [axis]: { ...full.gains, ...(plain && { seal: sealOf(plain.gains) }) } };
      const [described, running] = plain ? [plain, full ?? plain] : [full, full];
      const { learner, qFunction, margins, trace } = running.findings;
      const usable = study.usable();
      axes[axis] = {
        servo: usable.servo,
        ...described.findings,
        ...(study.isUnshaken() && { lagGuessed: true }),
        learner,
        qFunction,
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
    verdicts.warnings.push(...this.#notes);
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
    const distrust = evidenceRefusal(study.fit());
    if (study.isUnshaken()) {
      const { servo } = study.rows;
      if (distrust !== undefined || method === "paper")
        verdicts.take(axis, unshakenRefusal(servo, distrust === undefined));
      verdicts.warn(axis, unshakenWarning(servo));
    }
    const plainOnly = method === "paper" || wantsPlainGains(this.#options);
    const full = plainOnly ? undefined : bestFullAttempt(study, problem, choice);
    if (!full) {
      verdicts.take(axis, distrust);
      const plain = plainAttempt(study, problem, method);
      if (!plainOnly && plain.refusal === undefined) verdicts.warn(axis, ONLY_PLAIN);
      return { plain };
    }
    return { plain: distrust === undefined ? plainBesideFull(study, problem) : undefined, full };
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

/** `train`, with its warnings and refusals in a front end's words. */
export function trainFor(controls: Controls, log: Log, options?: TrainOptions): Training {
  const training = new Trainer(log, options).trainAsAsked();
  const word = (text: string): string => wordFor(controls, text);
  return { ...training, refusals: training.refusals.map(word), warnings: training.warnings.map(word) };
}

/**
 * Learns gains for every axis of a log. The same log and options always give the same result.
 *
 * @throws TrainingError if LSPI is rank-deficient or does not converge, or, without `force`, if the gate refuses.
 * @example const { gains } = train(log, { R: 0.027, limit: 20, halfWidth: 0.5 });
 */
export function train(log: Log, options: TrainOptions = {}): Training {
  return trainFor(LIBRARY_CONTROLS, log, options);
}
