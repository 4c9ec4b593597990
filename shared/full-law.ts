import type { AxisState, Law } from "./control-law.js";
import type { FullGains } from "./full-gains.js";
import { clamp } from "./numbers.js";
import { Preview } from "./preview.js";
import { addScaled, advanceChain, dotAt } from "./vectors.js";

/** A path that moves at this many m/s gets all of the friction's command. */
export const ROLLING_SPEED = 0.005;
/**
 * What saturation takes off the command is added to later ones within `RELIEF_TIME` s, as if the path had moved toward
 * the ball. So stiff gains ease off after a shove, where they would otherwise swing the plate from limit to limit. The
 * path moves back with the time constant `RETURN_TIME`, at no more than `RETURN_SPEED` m/s.
 */
export const RELIEF_TIME = 0.08;
export const RETURN_TIME = 0.5;
export const RETURN_SPEED = 0.15;

/** The law of `FullGains`. */
export class FullLaw implements Law {
  readonly gains: FullGains;
  readonly preview: Preview;
  /** A tilt in rad that is added to the one that the law wants, and hidden from it. Set it before `prepare`. */
  extraTilt = 0;
  #prepared = 0;
  readonly #onPosition: number;
  readonly #onAngle: number;
  /** The command for each rad of `extraTilt`. */
  readonly #onExtraTilt: number;
  #drift = 0;
  #friction = 0;
  #relief = 0;
  /** A `shift` that has yet to reach the filters, and the gain on it. */
  #shifted = 0;
  readonly #onShift: number;
  /** The chains of filters on position, command and angle, one after the other. A servo axis lacks the last. */
  readonly #filters: Float64Array;
  /** The gains on those, with the chains' input gain folded in. */
  readonly #onFilters: Float64Array;
  readonly #chainLength: number;
  readonly #filterCount: number;
  readonly #rollingStep: number;
  readonly #reliefGain: number;
  readonly #returnShare: number;
  readonly #returnLimit: number;

  constructor(gains: FullGains, dt: number) {
    const { pole, position, angle, command } = gains;
    const onFilters = position.slice(1).concat(command, angle.slice(1));
    const inputGain = Math.sqrt(1 - pole * pole);
    this.preview = new Preview(gains.path, gains.ahead);
    this.#onPosition = position[0];
    this.#onAngle = angle.at(0) ?? 0;
    this.#onExtraTilt = angle.at(0) ?? 1;
    this.#filters = new Float64Array(onFilters.length);
    this.#onFilters = new Float64Array(onFilters.length);
    addScaled(this.#onFilters, 0, new Float64Array(onFilters), 0, onFilters.length, inputGain);
    const onPast = inputGain * (position.reduce((sum, gain) => sum + gain) - position[0]);
    this.#onShift = onPast / (1 - pole) + gains.drift[0] / (1 - gains.driftPole);
    this.#chainLength = command.length;
    this.#filterCount = onFilters.length;
    this.gains = gains;
    this.#rollingStep = ROLLING_SPEED * dt;
    this.#reliefGain = Math.min(1, dt / RELIEF_TIME);
    this.#returnShare = dt / RETURN_TIME;
    this.#returnLimit = RETURN_SPEED * dt * Math.abs(gains.path.reduce((sum, gain) => sum + gain));
  }

  /** The law knows better than the last command what holds the ball, and starts with no disturbance. */
  reset({ position, angle }: AxisState): void {
    const { pole, driftPole, drift, rest } = this.gains;
    const length = this.#chainLength;
    // What the filters would hold after these values had stood for ever.
    this.#filters.fill(position / (1 - pole), 0, length);
    this.#filters.fill(rest[1] / (1 - pole), length, 2 * length);
    this.#filters.fill(angle / (1 - pole), 2 * length);
    this.#drift = (drift[0] * position + drift[1] * rest[0] + drift[2] * rest[1]) / (1 - driftPole);
    this.#relief = this.#shifted = this.extraTilt = 0;
  }

  prepare(): void {
    if (this.#shifted !== 0) this.#applyShift();
    const { preview } = this;
    const { friction, frictionAhead } = this.gains;
    if (friction !== 0) {
      const move = preview.at(frictionAhead + 1) - preview.at(frictionAhead);
      this.#friction = friction * clamp(move / this.#rollingStep, 1);
    }
    const past = dotAt(this.#onFilters, 0, this.#filters, 0, this.#filterCount) + this.#drift;
    this.#prepared =
      preview.sum() + past - this.#friction - this.#relief - this.#onExtraTilt * this.extraTilt;
  }

  command(state: AxisState): number {
    return -(this.#onPosition * state.position + this.#onAngle * state.angle + this.#prepared);
  }

  record(state: AxisState, applied: number, eased = 0): void {
    const cut = applied - eased - this.command(state);
    this.#relief += this.#reliefGain * cut - clamp(this.#returnShare * this.#relief, this.#returnLimit);
    // What goes to overcome friction does not accelerate the ball.
    this.observe(state, applied - this.#friction);
  }

  /** Takes in a step that something else steered, so that the filters hold the true past when the law takes over. */
  observe({ position, angle }: AxisState, command: number): void {
    if (this.#shifted !== 0) this.#applyShift();
    const { pole, driftPole, drift } = this.gains;
    const filters = this.#filters;
    const length = this.#chainLength;
    if (this.#filterCount === 2 * length) command -= this.extraTilt;
    else advanceChain(filters, filters, 2 * length, 1, length, pole, (angle -= this.extraTilt));
    advanceChain(filters, filters, 0, 1, length, pole, position);
    advanceChain(filters, filters, length, 1, length, pole, command);
    this.#drift = driftPole * this.#drift + drift[0] * position + drift[1] * angle + drift[2] * command;
  }

  shift(distance: number): void {
    this.#prepared += this.#onShift * distance;
    // The rest can wait until the motors have their commands.
    this.#shifted += distance;
  }

  #applyShift(): void {
    const { pole, driftPole, drift } = this.gains;
    const steady = this.#shifted / (1 - pole);
    for (let i = this.#chainLength; i--;) this.#filters[i] += steady;
    this.#drift += (drift[0] * this.#shifted) / (1 - driftPole);
    this.#shifted = 0;
  }
}
