import { type FullGains, MAX_PREVIEW } from "../full-gains.js";
import { addScaled, dotAt } from "../vectors.js";
import { once, type Stage } from "./job.js";
import { COMMAND, type Layout, signalAt, STATE, steadyGain } from "./layout.js";
import { PathGains } from "./path-gains.js";
import type { Predictor } from "./predictor.js";
import { type Objective, QFunction } from "./q-function.js";
import type { Feedback } from "./response.js";
import type { Timing } from "./timing.js";

/** How far the law looks along the path. */
const PREVIEW_SECONDS = 2.56;
/** After this long, no ball on a plate remembers the present. */
const FORESIGHT_SECONDS = 8;

export interface LawShape {
  /** Path samples. By default, as many as span the preview's time. */
  readonly horizon?: number;
  /** Whether to make up for a constant disturbance. */
  readonly offset: boolean;
  /** For how long the cost of a command is followed, in s. Stiff gains need less than the default. */
  readonly foresight?: number;
}

/** Turns a predictor into the full law that is best for a cost. All of its memory is taken when it is made. */
export class LawSolver implements Feedback {
  readonly qFunction: QFunction;
  readonly feedback: Float64Array;
  readonly drift: Float64Array;
  /** The time constant of the disturbance's estimate, in s. Set it before `finishing`. */
  driftTime = 1;
  driftPole = 0;
  readonly #layout: Layout;
  readonly #offset: boolean;
  readonly #steps: number;
  readonly #path: PathGains;
  /** The closed loop's answer to one push of the command, and the same a step later. */
  #echo: Float64Array;
  #nextEcho: Float64Array;
  /** The discount of the echo's step, and the part of its gain on the path that the step before has found. */
  #fading = 1;
  #carried = 0;

  constructor(layout: Layout, { horizon, offset, foresight = FORESIGHT_SECONDS }: LawShape) {
    this.qFunction = new QFunction(layout);
    this.#layout = layout;
    this.#offset = offset;
    this.#steps = Math.ceil(foresight / layout.dt);
    this.#path = new PathGains(horizon ?? Math.min(MAX_PREVIEW, Math.round(PREVIEW_SECONDS / layout.dt)));
    const vector = (): Float64Array => new Float64Array(layout.size);
    this.feedback = vector();
    this.drift = vector();
    this.#echo = vector();
    this.#nextEcho = vector();
  }

  /** The stages read their three arguments as they run, so a job can be done again for other values. */
  solving(predictor: Predictor, objective: Objective, timing: Timing): Stage[] {
    const { dt } = this.#layout;
    return [
      ...this.qFunction.solving(predictor, objective, this.#steps),
      { count: this.#steps, run: (step) => this.#addPathGain(step, predictor, objective, timing.delay / dt) },
    ];
  }

  /** Completes the law after `solving`. It may be done again with another `driftTime`. */
  finishing(predictor: Predictor): Stage[] {
    const { dt, outputs } = this.#layout;
    return [
      once(() => {
        this.driftPole = Math.exp(-dt / this.driftTime);
        this.#rejectDisturbance(predictor);
      }),
      { count: this.#offset ? outputs + 1 : 0, run: (signal) => this.#foldFilters(signal) },
      once(() => this.#restOnPath()),
    ];
  }

  /** Room for a result, from a predictor that uses only the first `filters`. */
  blankGains(filters = this.#layout.filters): FullGains {
    const zeros = (length: number): number[] => new Array<number>(length).fill(0);
    const { pole, outputs } = this.#layout;
    const { ahead } = this.#path;
    return {
      pole,
      position: zeros(filters + 1),
      angle: zeros(outputs > 1 ? filters + 1 : 0),
      command: zeros(filters),
      driftPole: 0,
      drift: zeros(3),
      ahead,
      path: zeros(ahead.length),
      rest: zeros(2),
      friction: 0,
      frictionAhead: 0,
      delay: 0,
    };
  }

  /** The result, once `finishing` is done. */
  gains(predictor: Predictor, { delay, servoLag }: Timing, into = this.blankGains()): FullGains {
    const { dt, outputs } = this.#layout;
    const { feedback, drift } = this;
    const { ahead, gains } = this.#path;
    const { position, angle, command, path } = into;
    const servo = outputs === 1;
    position[0] = feedback[STATE];
    if (!servo) angle[0] = feedback[STATE + 1];
    for (let filter = 0, at = STATE + outputs; filter < command.length; filter++) {
      position[filter + 1] = feedback[at++];
      if (!servo) angle[filter + 1] = feedback[at++];
      command[filter] = feedback[at++];
    }
    into.driftPole = this.driftPole;
    into.drift[0] = drift[STATE];
    into.drift[1] = servo ? 0 : drift[STATE + 1];
    into.drift[2] = drift[COMMAND];
    for (let i = 0; i < path.length; i++) path[i] = gains[i];
    if (this.#offset) predictor.rest(into.rest);
    const friction = servo ? predictor.friction() : 0;
    const frictionAhead = Math.round(servoLag / dt);
    // Friction opposes the motion. An estimate that says otherwise is noise.
    const pushes = friction * predictor.steady(0, 1) > 0 && frictionAhead < ahead[ahead.length - 1];
    into.friction = pushes ? friction : 0;
    into.frictionAhead = pushes ? frictionAhead : 0;
    into.delay = delay;
    return into;
  }

  /**
   * The gain on the path `step` ahead is what a push now does to the position then, under the policy. The camera
   * shows that position `late` steps after it was true, so it is held against the path of that much earlier.
   */
  #addPathGain(step: number, predictor: Predictor, { Q, damping, discount }: Objective, late: number): void {
    const { policy, curvature } = this.qFunction;
    const { dt, size } = this.#layout;
    const echo = this.#echo;
    const next = this.#nextEcho;
    if (step === 0) {
      this.#path.clear();
      echo.fill(0);
      this.#fading = 1;
      this.#carried = 0;
    }
    echo[COMMAND] = step === 0 ? 1 : -dotAt(policy, STATE, echo, STATE, size - STATE);
    predictor.advance(echo, next);
    const bySpeed = (this.#fading * damping * (next[STATE] - echo[STATE])) / (dt * dt);
    this.#path.add(step - late, (this.#carried + bySpeed) / curvature);
    this.#fading *= discount;
    this.#carried = -this.#fading * Q[0] * next[STATE] - bySpeed;
    if (step === this.#steps - 1) this.#path.add(step + 1 - late, this.#carried / curvature);
    this.#echo = next;
    this.#nextEcho = echo;
  }

  /**
   * Adds the slowly averaged errors of the predictor to the policy. They are weighted so that, when all stands still,
   * neither the angle nor the command has a say: whatever the disturbance, the ball then rests in the same place.
   * The errors count the applied command, so a saturated one winds nothing up.
   */
  #rejectDisturbance(predictor: Predictor): void {
    const layout = this.#layout;
    const { outputs } = layout;
    const { policy } = this.qFunction;
    this.feedback.set(policy);
    this.drift.fill(0);
    if (!this.#offset) return;
    const onCommand = 1 + steadyGain(layout, policy, outputs);
    if (outputs === 1) this.#addError(predictor, 0, onCommand / predictor.steady(0, 1));
    else {
      const onAngle = steadyGain(layout, policy, 1);
      const ballByAngle = predictor.steady(0, 1);
      const ballByCommand = predictor.steady(0, 2);
      const plateByAngle = predictor.steady(1, 1);
      const plateByCommand = predictor.steady(1, 2);
      const determinant = ballByAngle * plateByCommand - ballByCommand * plateByAngle;
      this.#addError(predictor, 0, (onAngle * plateByCommand - onCommand * plateByAngle) / determinant);
      this.#addError(predictor, 1, (onCommand * ballByAngle - onAngle * ballByCommand) / determinant);
    }
  }

  /** `D′ = ρD + (1 − ρ) · gain · (y′ − y − Θz)`, written as `(1 − ρ) · gain · y` plus a slow filter on `z`. */
  #addError({ weights }: Predictor, output: number, gain: number): void {
    const share = 1 - this.driftPole;
    this.feedback[STATE + output] += share * gain;
    this.drift[STATE + output] -= share * share * gain;
    addScaled(this.drift, COMMAND, weights[output], COMMAND, this.drift.length - COMMAND, -share * gain);
  }

  /** By partial fractions, a slow filter on a signal's filters is one on the signal, plus gains on those filters. */
  #foldFilters(signal: number): void {
    const layout = this.#layout;
    const { pole, input, outputs } = layout;
    const slow = this.driftPole;
    /** What the later filters' gains make of a unit that enters this one. */
    let later = 0;
    for (let filter = layout.filters - 1; filter >= 0; filter--) {
      const at = STATE + outputs + filter * (outputs + 1) + signal;
      const gain = (this.drift[at] - input * input * later) / (pole - slow);
      this.feedback[at] += gain;
      later = gain - pole * later;
    }
    this.drift[signalAt(layout, signal)] -= input * later;
  }

  /** Scales the gains on the path so that the ball comes to rest exactly on it. */
  #restOnPath(): void {
    const { gains } = this.#path;
    let total = 0;
    for (let i = 0; i < gains.length; i++) total += gains[i];
    const onPosition = steadyGain(this.#layout, this.feedback, 0) + this.drift[STATE] / (1 - this.driftPole);
    const scale = -onPosition / total;
    for (let i = 0; i < gains.length; i++) gains[i] *= scale;
  }
}
