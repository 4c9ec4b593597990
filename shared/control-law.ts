import type { AxisGains } from "./gains.js";
import { Preview } from "./preview.js";
import { previewWeights } from "./path-polynomial.js";
import { dotAt } from "./vectors.js";

/** What one axis measures: s (m), v (m/s), α (rad) and ω (rad/s). */
export interface AxisState {
  readonly position: number;
  readonly velocity: number;
  readonly angle: number;
  readonly rate: number;
}

/**
 * One axis's control law. A step is `prepare`, `command` and `record`: all that is known a step early is summed
 * first, so that only a few multiply-adds lie between the measurement and the motor. No method allocates.
 */
export interface Law {
  readonly preview: Preview;
  /** Forgets the past, as if the ball had always lain at `state`, under the command `applied`. */
  reset(state: AxisState, applied: number): void;
  /** Call once `preview` stands at the next step. */
  prepare(): void;
  /** `u[k]`, before saturation. */
  command(state: AxisState): number;
  /**
   * Takes in a finished step: what it measured, and the command that was applied. `eased` is what was added to the
   * law's command on purpose, and so is no saturation. `preview` has yet to move on.
   */
  record(state: AxisState, applied: number, eased?: number): void;
  /** Moves every past position by `distance`, so that a jump in the measurement does not pass for speed. */
  shift(distance: number): void;
}

/** The law of `AxisGains`. */
export class PlainLaw implements Law {
  readonly preview: Preview;
  readonly #gains: AxisGains;
  readonly #integralPerStep: number;
  readonly #onHistory: Float64Array;
  /** The applied commands, newest first. */
  readonly #history: Float64Array;
  #integral = 0;
  #prepared = 0;

  constructor(gains: AxisGains, dt: number, weights: readonly number[] = previewWeights(gains, dt)) {
    this.preview = new Preview(weights);
    this.#gains = gains;
    this.#integralPerStep = (gains.integral ?? 0) * dt;
    this.#onHistory = Float64Array.from(gains.history);
    this.#history = new Float64Array(gains.history.length);
  }

  reset(_: AxisState, applied: number): void {
    this.#history.fill(applied);
    this.#integral = 0;
  }

  prepare(): void {
    const past = dotAt(this.#onHistory, 0, this.#history, 0, this.#history.length);
    this.#prepared = this.preview.sum() + past + this.#gains.offset + this.#integral;
  }

  command(state: AxisState): number {
    const gain = this.#gains.state;
    const feedback =
      gain[0] * state.position + gain[1] * state.velocity + gain[2] * state.angle + gain[3] * state.rate;
    return -(feedback + this.#prepared);
  }

  record(state: AxisState, applied: number): void {
    const history = this.#history;
    history.copyWithin(1, 0);
    // With no history, a typed array ignores this.
    history[0] = applied;
    this.#integral += this.#integralPerStep * (state.position - this.preview.at(0));
  }

  shift(): void {
    // It remembers no positions.
  }
}
