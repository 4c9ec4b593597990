import type { AxisGains } from "./gains.js";
import { previewWeights } from "./reference-fit.js";
import { WeightedWindow } from "./weighted-window.js";

/** What one axis measures: s (m), v (m/s), α (rad) and ω (rad/s). */
export interface AxisState {
  readonly position: number;
  readonly velocity: number;
  readonly angle: number;
  readonly rate: number;
}

/**
 * The law of `AxisGains`, split in two. `prepare` sums all that is known a step early, so that
 * `command` needs only four multiply-adds between the measurement and the motor.
 */
export class ControlLaw {
  /** The path ahead, `r[k]` to `r[k + horizon − 1]`. */
  readonly preview: WeightedWindow;
  /** Past saturated commands. */
  readonly history: WeightedWindow;
  readonly #state: readonly number[];
  readonly #offset: number;
  readonly #integralPerStep: number;
  #integral = 0;
  #prepared = 0;

  constructor(gains: AxisGains, dt: number) {
    this.preview = new WeightedWindow(previewWeights(gains, dt));
    this.history = new WeightedWindow([...gains.history].reverse());
    this.#state = gains.state;
    this.#offset = gains.offset;
    this.#integralPerStep = (gains.integral ?? 0) * dt;
  }

  /** Forgets the past, as if `command` had always been applied. */
  reset(command: number): void {
    this.history.fill(command);
    this.#integral = 0;
  }

  /** Call once `preview` and `history` stand at the next step. */
  prepare(): void {
    this.#prepared = this.preview.sum() + this.history.sum() + this.#offset + this.#integral;
  }

  /** `u[k]`, before saturation. */
  command(state: AxisState): number {
    const gain = this.#state;
    const feedback =
      gain[0] * state.position + gain[1] * state.velocity + gain[2] * state.angle + gain[3] * state.rate;
    return -(feedback + this.#prepared);
  }

  /** Takes in a finished step: its tracking error `s − r`, and the command that was applied. */
  record(error: number, applied: number): void {
    this.#integral += this.#integralPerStep * error;
    this.history.push(applied);
  }
}
