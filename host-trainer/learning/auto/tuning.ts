import type { Matrix } from "ml-matrix";
import type { AxisGains } from "../../../shared/gains.js";
import { survivesStress } from "../gate/loop-checks.js";
import { least, minimise } from "../numerics/minimise.js";
import type { ModelTrial } from "../model/trial.js";
import type { LearnedGains, LearnerSettings } from "../problem.js";
import { within } from "../numerics/vectors.js";
import { deviceGains, FILTER_ORDER, noiseFilter } from "./device-gains.js";
import { freeKnobs, historyLength, KNOBS, settingsOf, type Knob, type Knobs } from "./knobs.js";
import { PolicyLearner } from "./policy-learner.js";
import { scorer } from "./score.js";
import { estimateStates } from "./state-estimate.js";

/** The search starts from the best pair of these: a weak motor or a long delay needs gentle gains to begin with. */
const FIRST_CAUTIONS = [0, 2, 4, 6, 9, 12];
const FIRST_SMOOTHINGS = [0.03, 0.12, 0.25];
/** In s. */
const RESPONSE_TIME = { low: 0.1, high: 4 };
/** Trials for the knobs that leave the policy as it is, and for all of them together. */
const QUICK_BUDGET = 50;
const FULL_BUDGET = 140;
/** A search ends when its trials' costs differ by this share. */
const TOLERANCE = 5e-4;

class Tuner {
  readonly #trial: ModelTrial;
  readonly #learner: PolicyLearner;
  readonly #estimates: Matrix[];
  readonly #scoreGains: (gains: AxisGains) => number;

  /** With `stressed`, gains must also keep the ball in the gate's stress trials. */
  constructor(trial: ModelTrial, stressed: boolean) {
    const { model, problem } = trial;
    this.#trial = trial;
    this.#learner = new PolicyLearner(model, problem);
    this.#estimates = estimateStates(model, problem.limit, historyLength(model), FILTER_ORDER);
    this.#scoreGains = scorer(trial, stressed);
  }

  /** The best of a coarse grid. */
  start(cautions: readonly number[]): Knobs {
    const starts = Object.entries(KNOBS).map(([knob, { start }]) => [knob, start]);
    const usual = { ...Object.fromEntries(starts), responseTime: 1 } as Knobs;
    const grid = cautions.flatMap((caution) => {
      const [onPosition, onVelocity] = this.#learner.relearn(
        this.#settings({ ...usual, caution, damping: 0 }),
      );
      const responseTime = within(
        Math.abs(onVelocity / onPosition) || 1,
        RESPONSE_TIME.low,
        RESPONSE_TIME.high,
      );
      return FIRST_SMOOTHINGS.map((smoothing) => ({ ...usual, responseTime, caution, smoothing }));
    });
    return least(grid, (knobs) => this.#score(knobs));
  }

  improve(from: Knobs, turned: readonly Knob[], budget: number): Knobs {
    const at = (point: number[]): Knobs => ({
      ...from,
      ...Object.fromEntries(turned.map((knob, i) => [knob, point[i]])),
    });
    const ranges = turned.map((knob) => ({ ...KNOBS[knob], start: from[knob] }));
    return at(minimise((point) => this.#score(at(point)), ranges, { budget, tolerance: TOLERANCE }).point);
  }

  /** Runs LSPI once more, from all ones, with the chosen settings. */
  finish(knobs: Knobs): LearnedGains {
    const settings = this.#settings(knobs);
    const { policy, weights } = this.#learner.learn(settings);
    return { gains: this.#gains(policy, knobs), settings, weights };
  }

  #settings(knobs: Knobs): LearnerSettings {
    return settingsOf(knobs, this.#trial.problem, this.#trial.model);
  }

  #gains(policy: readonly number[], knobs: Knobs): AxisGains {
    const { dt } = this.#trial.model;
    const settings = this.#settings(knobs);
    const filter = noiseFilter(settings.smoothing, knobs.smoothingDamping, dt);
    return deviceGains(policy, this.#estimates, filter, settings, dt);
  }

  #score(knobs: Knobs): number {
    return this.#scoreGains(this.#gains(this.#learner.relearn(this.#settings(knobs)), knobs));
  }
}

function tune(trial: ModelTrial, stressed: boolean): LearnedGains {
  const { objective, others } = freeKnobs(trial.problem, trial.model);
  const tuner = new Tuner(trial, stressed);
  const start = tuner.start(objective.length > 0 ? FIRST_CAUTIONS : [0]);
  const knobs = tuner.improve(start, others, QUICK_BUDGET);
  return tuner.finish(tuner.improve(knobs, [...objective, ...others], FULL_BUDGET));
}

/** Gains that keep the ball on the fitted model, found quickly and not tuned. */
export function roughGains(trial: ModelTrial): AxisGains {
  const tuner = new Tuner(trial, false);
  return tuner.finish(tuner.start(FIRST_CAUTIONS)).gains;
}

/** The plain gains of `auto`: LSPI on the fitted model, with the settings that do best in trials on that model. */
export function learnWithTuning(trial: ModelTrial): LearnedGains {
  // The stress trials are slow and rarely decide, so they join the search only if its result fails them.
  const quick = tune(trial, false);
  return survivesStress(trial, quick.gains) ? quick : tune(trial, true);
}
