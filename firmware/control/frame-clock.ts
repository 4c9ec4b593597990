/** How many frames the estimate remembers. */
const MEMORY = 30;
/** A longer gap, in ms, says nothing about the frame rate. */
const LONG_GAP = 300;
/** After this many late frames in a row, the camera has slowed down and is not dropping frames. */
const SLOWED = 3;

/**
 * Tells when each picture really arrived. A tick shows that only to within 10 ms, which would put an
 * error of up to half into the velocity from a 60 fps camera. An alpha-beta filter locks on to the
 * camera's own beat, and never places a frame outside the tick that brought it. Times are in ms.
 */
export class FrameClock {
  period = 1000 / 30;
  /** Since the last frame. */
  age = Infinity;
  #frames = 1;
  #late = 0;

  /** Notes a frame that arrived within the last `window`. Add the time that has passed to `age` first. */
  mark(window: number): void {
    const interval = this.age - window / 2;
    if (interval > LONG_GAP) {
      this.age = window / 2;
      return;
    }
    const late = interval > this.period + window + 1;
    this.#late = late ? this.#late + 1 : 0;
    if (this.#late === SLOWED) this.#frames = 1;
    const beats = late && this.#frames > 1 ? Math.round(interval / this.period) : 1;
    const error = interval - beats * this.period;

    const k = (this.#frames = Math.min(this.#frames + 1, MEMORY));
    const periodGain = 6 / (k * (k + 1));
    const phaseGain = (periodGain * (2 * k - 1)) / 3;
    this.period = Math.max(window, this.period + (periodGain * error) / beats);
    this.age = Math.max(0, Math.min(window, window / 2 + (1 - phaseGain) * error));
  }
}
