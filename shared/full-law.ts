import type { AxisState, Law } from "./control-law.js";
import type { FullGains } from "./full-gains.js";
import { clamp } from "./numbers.js";
import { Preview } from "./preview.js";

/** A path that moves at this many m/s gets all of the friction's command. */
const ROLLING_SPEED = 0.005;
/**
 * What saturation takes off the command is added to later ones within `RELIEF_TIME` s, as if the path had moved toward
 * the ball. So stiff gains ease off after a shove, where they would otherwise swing the plate from limit to limit. The
 * path moves back with the time constant `RETURN_TIME`, at no more than `RETURN_SPEED` m/s.
 */
const RELIEF_TIME = 0.08;
const RETURN_TIME = 0.5;
const RETURN_SPEED = 0.15;

/**
 * The law of `FullGains`.
 *
 * The three chains of filters have the same pole, so their weighted sum is one chain, run backward: each link takes
 * in its three gains' share of the signals, and hands on to the link before it.
 */
export class FullLaw implements Law {
  readonly preview: Preview;
  readonly #gains: FullGains;
  /** Entry 0 is on the signal itself, and entry `i` on its filter `i`, with the chain's input gain folded in. */
  readonly #onPosition: readonly number[];
  readonly #onAngle: readonly number[];
  readonly #onCommand: readonly number[];
  readonly #rollingStep: number;
  readonly #reliefGain: number;
  readonly #returnShare: number;
  readonly #returnLimit: number;
  /** Entry 1 is the filters' weighted sum; the others are the memories of the links behind it. */
  readonly #links: number[];
  #drift = 0;
  #friction = 0;
  #relief = 0;
  #prepared = 0;

  constructor(gains: FullGains, dt: number) {
    const { pole, position, angle, command } = gains;
    const folded = (onSignal: readonly number[]): number[] =>
      position.map((_, i) => (onSignal.at(i) ?? 0) * (i === 0 ? 1 : Math.sqrt(1 - pole * pole)));
    this.preview = new Preview(gains.path, gains.ahead);
    this.#gains = gains;
    this.#onPosition = folded(position);
    this.#onAngle = folded(angle);
    this.#onCommand = folded([0, ...command]);
    this.#rollingStep = ROLLING_SPEED * dt;
    this.#reliefGain = Math.min(1, dt / RELIEF_TIME);
    this.#returnShare = dt / RETURN_TIME;
    this.#returnLimit = RETURN_SPEED * dt * Math.abs(gains.path.reduce((sum, gain) => sum + gain));
    this.#links = position.map(() => 0);
  }

  /** The law knows better than the last command what holds the ball, and starts with no disturbance. */
  reset({ position, angle }: AxisState): void {
    const { rest } = this.#gains;
    this.#links.fill(0);
    this.#drift = this.#relief = 0;
    this.#addSteady(position, angle, rest[0], rest[1]);
  }

  prepare(): void {
    const { preview } = this;
    const { friction, frictionAhead } = this.#gains;
    if (friction !== 0) {
      const move = preview.at(frictionAhead + 1) - preview.at(frictionAhead);
      this.#friction = friction * clamp(move / this.#rollingStep, 1);
    }
    this.#prepared = preview.sum() + this.#links[1] + this.#drift - this.#friction - this.#relief;
  }

  command(state: AxisState): number {
    return -(this.#onPosition[0] * state.position + this.#onAngle[0] * state.angle + this.#prepared);
  }

  record(state: AxisState, applied: number): void {
    const cut = applied - this.command(state);
    this.#relief += this.#reliefGain * cut - clamp(this.#returnShare * this.#relief, this.#returnLimit);
    // What goes to overcome friction does not accelerate the ball.
    this.observe(state, applied - this.#friction);
  }

  /** Takes in a step that something else steered, so that the filters hold the true past when the law takes over. */
  observe({ position, angle }: AxisState, command: number): void {
    const { pole, driftPole, drift } = this.#gains;
    const onPosition = this.#onPosition;
    const onAngle = this.#onAngle;
    const onCommand = this.#onCommand;
    const links = this.#links;
    let handed = 0;
    for (let i = links.length - 1; ; i--) {
      const input = handed + onPosition[i] * position + onAngle[i] * angle + onCommand[i] * command;
      if (i === 1) {
        links[1] = pole * links[1] + input;
        break;
      }
      // An all-pass, (z⁻¹ − a) / (1 − a z⁻¹).
      handed = links[i] - pole * input;
      links[i] = input + pole * handed;
    }
    this.#drift = driftPole * this.#drift + drift[0] * position + drift[1] * angle + drift[2] * command;
  }

  shift(distance: number): void {
    const before = this.#links[1] + this.#drift;
    this.#addSteady(distance, 0, 0, 0);
    this.#prepared += this.#links[1] + this.#drift - before;
  }

  /** Adds what the filters would hold after these values had stood for ever. The slow one gets `slowAngle`. */
  #addSteady(position: number, angle: number, slowAngle: number, command: number): void {
    const { pole, driftPole, drift } = this.#gains;
    const links = this.#links;
    let input = 0;
    for (let i = links.length - 1; i > 0; i--) {
      input += this.#onPosition[i] * position + this.#onAngle[i] * angle + this.#onCommand[i] * command;
      links[i] += i > 1 ? input * (1 + pole) : input / (1 - pole);
    }
    this.#drift += (drift[0] * position + drift[1] * slowAngle + drift[2] * command) / (1 - driftPole);
  }
}
