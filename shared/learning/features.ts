import { clamp } from "../numbers.js";
import {
  advanceFilters,
  COMMAND,
  CONSTANT,
  DIRECTION,
  filterAt,
  type Layout,
  signalAt,
  STATE,
  steadyFilter,
} from "./layout.js";

/** In m/s. A ball this quick counts as rolling fully one way. */
const ROLLING_SPEED = 0.003;

/** Turns a stream of measurements into the features `z` of each step. */
export class Features {
  readonly z: Float64Array;
  readonly #layout: Layout;
  readonly #steady: number;
  readonly #rollingMove: number;

  constructor(layout: Layout) {
    this.z = new Float64Array(layout.size);
    this.#layout = layout;
    this.#steady = steadyFilter(layout);
    // The first filter holds the position of about `dt / (1 − pole)` ago.
    this.#rollingMove = (ROLLING_SPEED * layout.dt) / (1 - layout.pole);
  }

  /** Starts anew, as if these values had always stood. */
  reset(position: number, angle: number, command: number): void {
    const layout = this.#layout;
    this.#measure(position, angle, command);
    this.z[CONSTANT] = 1;
    this.z[DIRECTION] = 0;
    for (let signal = 0; signal <= layout.outputs; signal++) {
      for (let filter = 0; filter < layout.filters; filter++)
        this.z[filterAt(layout, signal, filter)] = this.#steady * this.z[signalAt(layout, signal)];
    }
  }

  /** Moves on to the next step, with its measurement and the command that was applied in it. */
  advance(position: number, angle: number, command: number): void {
    const { z } = this;
    advanceFilters(this.#layout, z, z);
    this.#measure(position, angle, command);
    const move = position - z[filterAt(this.#layout, 0, 0)] / this.#steady;
    z[DIRECTION] = clamp(move / this.#rollingMove, 1);
  }

  #measure(position: number, angle: number, command: number): void {
    this.z[STATE] = position;
    if (this.#layout.outputs > 1) this.z[STATE + 1] = angle;
    this.z[COMMAND] = command;
  }
}
