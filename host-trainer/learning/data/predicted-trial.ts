import type { FullGains } from "../../../shared/full-gains.js";
import { FullLaw } from "../../../shared/full-law.js";
import { Features } from "../../../shared/learning/features.js";
import { COMMAND, DIRECTION, STATE } from "../../../shared/learning/layout.js";
import type { Predictor } from "../../../shared/learning/predictor.js";
import { clamp } from "../../../shared/numbers.js";
import { Random } from "../../../shared/random.js";
import { axisCost } from "../../../shared/learning/stiffness.js";
import { stepCost, type Trace } from "../../run.js";
import { COURSE_SECONDS, slidePreview, trialCourse } from "../model/course.js";
import { NO_STRESS, type Trial } from "../model/trial.js";
import type { Problem } from "../problem.js";

/** Runs the firmware's full law along the trial course on a predictor, with its errors and the command limit. */
export class PredictedTrial implements Trial<FullGains> {
  readonly #course: Float64Array;
  readonly #predictor: Predictor;
  /** For each output, the predictor's error at every step. */
  readonly #errors: Float64Array[];

  /** `variances` are those of the predictor's errors. */
  constructor(
    predictor: Predictor,
    variances: readonly number[],
    readonly problem: Problem,
  ) {
    const random = new Random(1);
    const steps = Math.round(COURSE_SECONDS / problem.dt);
    this.#course = trialCourse(problem.dt, problem.halfWidth);
    this.#predictor = predictor;
    this.#errors = variances.map((variance) =>
      new Float64Array(steps).map(() => Math.sqrt(variance) * random.normal()),
    );
  }

  run(gains: FullGains, { gainFactor, courseFactor } = NO_STRESS, trace?: Trace): number {
    const predictor = this.#predictor;
    const { dt, limit, halfWidth } = this.problem;
    const cost = axisCost(this.problem.cost, predictor.layout.outputs === 1);
    const course = this.#course;
    const pathAt = (k: number): number => courseFactor * course[Math.max(0, k)];
    const [ballErrors, plateErrors] = [this.#errors[0], this.#errors.at(1)];
    const late = Math.round(gains.delay / dt);
    // Friction is left out of both the law and the rig.
    const law = new FullLaw({ ...gains, friction: 0 }, dt);
    const [level, holding] = predictor.rest();
    const seen = { position: 0, velocity: 0, angle: level, rate: 0 };
    const features = new Features(predictor.layout);
    const { z } = features;
    const next = new Float64Array(z.length);
    const state = new Float64Array(4);
    features.reset(0, level, holding);
    law.reset(seen);

    let total = 0;
    for (let k = 0; k < ballErrors.length; k++) {
      slidePreview(law.preview, course, k, courseFactor);
      law.prepare();
      const command = clamp(law.command(seen), limit);
      const stepsCost = stepCost(cost, state, pathAt(k - late), command);
      total += stepsCost;
      trace?.reference.push(pathAt(k - late));
      trace?.position.push(seen.position);
      trace?.command.push(command);
      trace?.cost.push(stepsCost);
      law.record(seen, command);

      z[COMMAND] = gainFactor * command;
      z[DIRECTION] = 0;
      predictor.advance(z, next);
      const position = next[STATE] + ballErrors[k];
      const angle = plateErrors ? next[STATE + 1] + plateErrors[k] : 0;
      if (!(Math.abs(position) < halfWidth)) return Infinity;
      features.advance(position, angle, 0);
      state[1] = (position - seen.position) / dt;
      state[3] = (angle - seen.angle) / dt;
      state[0] = seen.position = position;
      state[2] = seen.angle = angle;
    }
    return total;
  }

  /** The run for plotting. It ends early if the ball reaches the rim. */
  trace(gains: FullGains): Trace {
    const trace: Trace = { reference: [], position: [], command: [], cost: [] };
    this.run(gains, NO_STRESS, trace);
    return trace;
  }
}
