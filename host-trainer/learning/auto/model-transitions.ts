import { stiffenedCost } from "../../../shared/learning/stiffness.js";
import { Random } from "../../../shared/random.js";
import type { Series } from "../../logs/log.js";
import { errorsOn } from "../data/evidence.js";
import type { Transitions } from "../data/full-law.js";
import { fitTransitions } from "../data/transitions.js";
import type { AxisFit } from "../model/fit.js";
import { ModelTrial } from "../model/trial.js";
import type { Problem } from "../problem.js";
import { sum, tabulate } from "../numerics/vectors.js";
import { roughGains } from "./tuning.js";

const RUNS = 6;
/** The ball follows the usual course, on a plate this many times as wide. */
const ROOM = 100;
/** The shaking's standard deviation as a share of the limit, and how long a value is held on average, in s. */
const SHAKE = 0.2;
const HOLD = 0.12;

type Limits = Pick<Problem, "dt" | "limit" | "halfWidth">;

/** A log such as the fitted model would give, several minutes long, with no gaps, no rim and no limit. */
function simulatedLog({ model }: AxisFit, { dt, limit, halfWidth }: Limits): Series[] {
  const cost = stiffenedCost(1, model.servo, limit);
  const problem: Problem = { dt, limit, halfWidth, cost, order: 1, offset: true, fixed: {} };
  const pilot = roughGains(new ModelTrial(model, problem));
  const random = new Random(1);
  return tabulate(RUNS, (run) => {
    const trial = new ModelTrial(
      model,
      { ...problem, halfWidth: ROOM * halfWidth, limit: Infinity },
      2 + run,
    );
    let held = 0;
    const wanted = new Float64Array(trial.steps).map(() =>
      random.uniform() < dt / HOLD ? (held = SHAKE * limit * random.normal()) : held,
    );
    const [position, velocity, angle, rate, command] = tabulate(5, () => new Float64Array(trial.steps));
    // The pilot's history gains would pile the shaking up.
    const shake = wanted.map(
      (value, k) => value + sum(pilot.history.map((gain, i) => (k > i ? gain * wanted[k - 1 - i] : 0))),
    );
    trial.run(pilot, { gainFactor: 1, courseFactor: 1 / ROOM, shake }, ({ step, seen, command: applied }) => {
      [position[step], velocity[step], angle[step], rate[step]] = seen;
      command[step] = applied;
    });
    return { position, velocity, angle, rate, command };
  });
}

/** The model learner's transitions: it learns the full law as the other does, but from the fitted model. */
export function modelTransitions(fit: AxisFit, limits: Limits): Transitions {
  const { dt, servo, delay } = fit.model;
  const timing = { delay, servoLag: Math.max(0, fit.lag - delay) };
  return { ...fitTransitions(simulatedLog(fit, limits), dt, servo), learner: "model", timing };
}

/**
 * The model's squared error on the log, over what the log's own predictor would have on another log like it. That is
 * more than it has on its own rows, by twice its weights over those rows.
 */
export function modelMisfit(model: Transitions, { moments, predictor }: Transitions): number {
  const flattery = (2 * predictor.layout.size) / moments.rows;
  const own = errorsOn(moments, predictor);
  const ratios = errorsOn(moments, model.predictor).map((error, i) => Math.log(error / own[i]) - flattery);
  return Math.exp(sum(ratios) / ratios.length);
}
