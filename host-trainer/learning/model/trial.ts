import type { FullGains } from "../../../shared/full-gains.js";
import { FullLaw } from "../../../shared/full-law.js";
import { MAX_HORIZON, type AxisGains } from "../../../shared/gains.js";
import { clamp } from "../../../shared/numbers.js";
import { Random } from "../../../shared/random.js";
import { previewWeights } from "../../../shared/path-polynomial.js";
import { axisCost } from "../../../shared/learning/stiffness.js";
import { stepCost, type CostWeights, type Trace } from "../../run.js";
import type { LinearModel } from "../numerics/linear-model.js";
import type { Problem } from "../problem.js";
import { tabulate } from "../numerics/vectors.js";
import { slidePreview, trialCourse } from "./course.js";
import { stepModel, type AxisModel } from "./axis-model.js";
import { ENCODER_PERIOD, lookback, measuredRate, type Lookback } from "./sensors.js";

/** One control step. The arrays are reused from step to step. */
interface TrialStep {
  step: number;
  /** The true `[s, v, α, ω]`. */
  state: Float64Array;
  /** The same, as the device measures it. */
  seen: Float64Array;
  command: number;
  cost: number;
}

/** A harder trial than the model's own. */
export interface Stress {
  /** On the actuator's gain. */
  gainFactor: number;
  /** On the course. A negative one mirrors it. */
  courseFactor: number;
  /** Added to the command, one value a step. */
  shake?: Float64Array;
}

/** Where gains of some kind can be tried before they meet the rig. */
export interface Trial<Gains> {
  readonly problem: Problem;
  /** The summed one-step cost, or Infinity if the ball reaches the rim. */
  run(gains: Gains, stress?: Stress): number;
}

export const NO_STRESS: Stress = { gainFactor: 1, courseFactor: 1 };

function recall({ steps, weights }: Lookback, values: Float64Array, rates: Float64Array, k: number): number {
  const newer = Math.max(0, k - steps);
  const older = Math.max(0, newer - 1);
  return (
    weights[0] * values[newer] +
    weights[1] * rates[newer] +
    weights[2] * values[older] +
    weights[3] * rates[older]
  );
}

/** Runs gains along the trial course on a fitted model, with its delay, noise, friction and command limit. */
export class ModelTrial implements Trial<AxisGains> {
  /** The path in m, one sample a step, and `MAX_HORIZON` more. */
  readonly course: Float64Array;
  readonly steps: number;
  readonly #step: Required<LinearModel>;
  readonly #cost: CostWeights;
  readonly #camera: Lookback;
  readonly #encoder: Lookback;
  /** The true `s`, `v`, `α` and `ω` at every step so far. */
  readonly #states: Float64Array[];
  /** The same for every run, so that runs differ only by their gains. */
  readonly #draws: Record<"camera" | "angle" | "earlierAngle" | "ball" | "plate", Float64Array>;

  constructor(
    readonly model: AxisModel,
    readonly problem: Problem,
    seed = 1,
  ) {
    this.course = trialCourse(model.dt, problem.halfWidth);
    this.steps = this.course.length - MAX_HORIZON;
    this.#step = stepModel(model);
    this.#cost = axisCost(problem.cost, model.servo);
    this.#camera = lookback(model.delay, model.dt);
    this.#encoder = measuredRate(model);
    this.#states = tabulate(4, () => new Float64Array(this.steps + 1));
    const random = new Random(seed);
    const draw = (size: number): Float64Array =>
      new Float64Array(this.steps).map(() => size * random.normal());
    this.#draws = {
      camera: draw(model.cameraNoise),
      angle: draw(model.angleNoise),
      earlierAngle: draw(model.angleNoise),
      ball: draw(model.ballDisturbance * model.dt),
      plate: draw(model.plateDisturbance / model.motorGain),
    };
  }

  run(
    gains: AxisGains,
    { gainFactor, courseFactor, shake } = NO_STRESS,
    watch?: (now: TrialStep) => void,
  ): number {
    const { course, model, problem } = this;
    const preview = Float64Array.from(previewWeights(gains, model.dt), (weight) => courseFactor * weight);
    const [onState, onHistory] = [Float64Array.from(gains.state), Float64Array.from(gains.history)];
    const [state, seen] = tabulate(2, () => new Float64Array(4));
    const past = new Float64Array(onHistory.length + 1).fill(-model.imbalance);
    const now: TrialStep = { step: 0, state, seen, command: 0, cost: 0 };
    const integralPerStep = (gains.integral ?? 0) * model.dt;
    let constant = gains.offset;
    let total = 0;
    for (let k = 0; k < this.steps; k++) {
      const reference = courseFactor * course[k];
      this.#measure(k, now);
      // Written out: this is the trainer's hottest loop.
      let feedback = shake ? constant - shake[k] : constant;
      for (let i = 0; i < onState.length; i++) feedback += onState[i] * seen[i];
      for (let i = 0; i < onHistory.length; i++) feedback += onHistory[i] * past[i];
      for (let i = 0; i < preview.length; i++) feedback += preview[i] * course[k + i];
      constant += integralPerStep * (seen[0] - reference);
      now.step = k;
      now.command = clamp(-feedback, problem.limit);
      now.cost = stepCost(this.#cost, state, reference, now.command);
      total += now.cost;
      watch?.(now);
      for (let i = past.length - 1; i > 0; i--) past[i] = past[i - 1];
      past[0] = now.command;
      this.#advance(k, state, gainFactor * now.command);
      if (!(Math.abs(state[0]) < problem.halfWidth)) return Infinity;
    }
    return total;
  }

  /** The same trial for the full law. */
  get ofFullLaw(): Trial<FullGains> {
    return { problem: this.problem, run: (gains, stress = NO_STRESS) => this.#runFullLaw(gains, stress) };
  }

  /** The run for plotting. It ends early if the ball reaches the rim. */
  trace(gains: AxisGains): Trace {
    const trace: Trace = { reference: [], position: [], command: [], cost: [] };
    const watch = ({ step, state, command, cost }: TrialStep): void => {
      trace.reference.push(this.course[step]);
      trace.position.push(state[0]);
      trace.command.push(command);
      trace.cost.push(cost);
    };
    this.run(gains, NO_STRESS, watch);
    return trace;
  }

  #runFullLaw(gains: FullGains, { gainFactor, courseFactor }: Stress): number {
    const { course, problem } = this;
    const law = new FullLaw(gains, problem.dt);
    const [state, seen] = tabulate(2, () => new Float64Array(4));
    let total = 0;
    for (let k = 0; k < this.steps; k++) {
      this.#measure(k, { state, seen });
      const measured = { position: seen[0], velocity: seen[1], angle: seen[2], rate: seen[3] };
      if (k === 0) law.reset(measured);
      slidePreview(law.preview, course, k, courseFactor);
      law.prepare();
      const command = clamp(law.command(measured), problem.limit);
      law.record(measured, command);
      total += stepCost(this.#cost, state, courseFactor * course[k], command);
      this.#advance(k, state, gainFactor * command);
      if (!(Math.abs(state[0]) < problem.halfWidth)) return Infinity;
    }
    return total;
  }

  #measure(k: number, { state, seen }: Pick<TrialStep, "state" | "seen">): void {
    const states = this.#states;
    const draws = this.#draws;
    const position = recall(this.#camera, states[0], states[1], k) + draws.camera[k];
    seen[1] = this.model.exactRates
      ? states[1][Math.max(0, k - this.#camera.steps)]
      : (position - seen[0]) / this.model.dt;
    seen[0] = position;
    seen[2] = state[2] + draws.angle[k];
    seen[3] =
      recall(this.#encoder, states[2], states[3], k) +
      (draws.angle[k] - draws.earlierAngle[k]) / ENCODER_PERIOD;
  }

  /** Friction is at most what would stop the plate, or the ball, within the step. */
  #advance(k: number, state: Float64Array, command: number): void {
    const { A, b, drift } = this.#step;
    const { dt, motorFriction, rollingFriction } = this.model;
    const states = this.#states;
    for (let i = 0; i < 4; i++) {
      const row = A[i];
      states[i][k + 1] =
        row[0] * state[0] +
        row[1] * state[1] +
        row[2] * state[2] +
        row[3] * state[3] +
        b[i] * command +
        drift[i];
    }
    const drag = this.#draws.plate[k] - clamp(states[3][k + 1] / b[3], motorFriction);
    for (let i = 0; i < 4; i++) state[i] = states[i][k + 1] + b[i] * drag;
    const push = this.#draws.ball[k] - clamp(state[1], rollingFriction * dt);
    state[0] += (push * dt) / 2;
    state[1] += push;
    for (let i = 0; i < 4; i++) states[i][k + 1] = state[i];
  }
}
