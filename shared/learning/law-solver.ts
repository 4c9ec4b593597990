import { type FullGains, MAX_PREVIEW } from "../full-gains.js";
import { dot } from "../numbers.js";
import { once, type Stage } from "./job.js";
import { COMMAND, filterAt, type Layout, signalAt, STATE, steadyGain } from "./layout.js";
import { PathGains } from "./path-gains.js";
import type { Predictor } from "./predictor.js";
import { type Objective, QFunction } from "./q-function.js";
import type { Timing } from "./timing.js";

/** How far the law looks along the path, and how far the gains on the path are followed, in s. */
const PREVIEW_TIME = 2.56;
const GAINS_TIME = 8;

export interface LawShape {
  /** Path samples. By default, as many as span the preview's time. */
  readonly horizon?: number;
  /** Whether to make up for a constant disturbance. */
  readonly offset: boolean;
}

/** Turns a predictor into the full law that is best for a cost. All of its memory is taken when it is made. */
export class LawSolver {
  readonly qFunction: QFunction;
  readonly #layout: Layout;
  readonly #offset: boolean;
  readonly #path: PathGains;
  /** The gains on `z`, and what `z` feeds into the slow filter. */
  readonly #feedback: Float64Array;
  readonly #drift: Float64Array;
  /** The closed loop's answer to one push of the command, and the same a step later. */
  #echo: Float64Array;
  #nextEcho: Float64Array;
  #driftPole = 0;

  constructor(layout: Layout, { horizon, offset }: LawShape) {
    this.qFunction = new QFunction(layout);
    this.#layout = layout;
    this.#offset = offset;
    this.#path = new PathGains(horizon ?? Math.min(MAX_PREVIEW, Math.round(PREVIEW_TIME / layout.dt)));
    const vector = (): Float64Array => new Float64Array(layout.size);
    this.#feedback = vector();
    this.#drift = vector();
    this.#echo = vector();
    this.#nextEcho = vector();
  }

  solving(predictor: Predictor, objective: Objective, { delay }: Timing): Stage[] {
    const { dt } = this.#layout;
    return [
      ...this.qFunction.solving(predictor, objective),
      {
        count: Math.ceil(GAINS_TIME / dt),
        run: (step) => this.#addPathGain(step, predictor, objective, delay / dt),
      },
    ];
  }

  /**
   * Completes the law after `solving`, with a disturbance's estimate whose time constant is `driftTime` s. It may be
   * done again with another.
   */
  finishing(predictor: Predictor, driftTime: number): Stage {
    return once(() => {
      this.#driftPole = Math.exp(-this.#layout.dt / driftTime);
      this.#rejectDisturbance(predictor);
      this.#restOnPath();
    });
  }

  /** The result, once `finishing` is done. */
  gains(predictor: Predictor, { delay, servoLag }: Timing): FullGains {
    const layout = this.#layout;
    const { dt, outputs, filters, pole } = layout;
    const { ahead, gains } = this.#path;
    const onFilters = (signal: number): number[] =>
      Array.from({ length: filters }, (_, filter) => this.#feedback[filterAt(layout, signal, filter)]);
    const servo = outputs === 1;
    const frictionAhead = Math.round(servoLag / dt);
    // Friction opposes the motion. An estimate that says otherwise is noise.
    const opposes = predictor.friction() * predictor.steady(0, 1) > 0;
    const pushes = servo && opposes && frictionAhead < ahead[ahead.length - 1];
    return {
      pole,
      position: [this.#feedback[STATE], ...onFilters(0)],
      angle: servo ? [] : [this.#feedback[STATE + 1], ...onFilters(1)],
      command: onFilters(outputs),
      driftPole: this.#driftPole,
      drift: [this.#drift[STATE], servo ? 0 : this.#drift[STATE + 1], this.#drift[COMMAND]],
      ahead: [...ahead],
      path: [...gains],
      rest: this.#offset ? predictor.rest() : [0, 0],
      friction: pushes ? predictor.friction() : 0,
      frictionAhead: pushes ? frictionAhead : 0,
      delay,
    };
  }

  /**
   * The gain on the path `step + 1` ahead is what a push now does to the position then, under the policy. The camera
   * shows that position `late` steps after it was true, so it is held against the path of that much earlier.
   */
  #addPathGain(step: number, predictor: Predictor, { Q, damping, discount }: Objective, late: number): void {
    const { policy, commandRow } = this.qFunction;
    const echo = this.#echo;
    const next = this.#nextEcho;
    if (step === 0) {
      this.#path.gains.fill(0);
      echo.fill(0);
    }
    echo[COMMAND] = step === 0 ? 1 : -dot(policy, echo);
    predictor.advance(echo, next);
    const bySpeed = (damping * (next[STATE] - echo[STATE])) / this.#layout.dt ** 2;
    for (let i = STATE; i < next.length; i++) next[i] *= discount;
    this.#path.add(step - late, bySpeed / commandRow[COMMAND]);
    this.#path.add(step + 1 - late, -(Q[0] * next[STATE] + bySpeed) / commandRow[COMMAND]);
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
    this.#feedback.set(policy);
    this.#drift.fill(0);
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
    for (let signal = 0; signal <= outputs; signal++) this.#foldFilters(signal);
  }

  /** `D′ = ρD + (1 − ρ) · gain · (y′ − y − Θz)`, written as `(1 − ρ) · gain · y` plus a slow filter on `z`. */
  #addError({ weights }: Predictor, output: number, gain: number): void {
    const share = 1 - this.#driftPole;
    this.#feedback[STATE + output] += share * gain;
    this.#drift[STATE + output] -= share * share * gain;
    for (let i = COMMAND; i < this.#drift.length; i++) this.#drift[i] -= share * gain * weights[output][i];
  }

  /** By partial fractions, a slow filter on a signal's filters is one on the signal, plus gains on those filters. */
  #foldFilters(signal: number): void {
    const layout = this.#layout;
    const { pole } = layout;
    const slow = this.#driftPole;
    const input = Math.sqrt(1 - pole * pole);
    /** What the later filters' gains make of a unit that enters this one. */
    let later = 0;
    for (let filter = layout.filters - 1; filter >= 0; filter--) {
      const at = filterAt(layout, signal, filter);
      const gain = (this.#drift[at] - input * input * later) / (pole - slow);
      this.#feedback[at] += gain;
      later = gain - pole * later;
    }
    this.#drift[signalAt(layout, signal)] -= input * later;
  }

  /** Scales the gains on the path so that the ball comes to rest exactly on it. */
  #restOnPath(): void {
    const { gains } = this.#path;
    let total = 0;
    for (let i = 0; i < gains.length; i++) total += gains[i];
    const onPosition =
      steadyGain(this.#layout, this.#feedback, 0) + this.#drift[STATE] / (1 - this.#driftPole);
    for (let i = 0; i < gains.length; i++) gains[i] *= -onPosition / total;
  }
}
