/** Sightings with no pause of this many ms between them are one spell. */
const PAUSE_MS = 120;
/** A spell is a burst if it holds this many sightings, and is over this soon. No sensor is that quick. */
const BURST = Object.freeze({ sightings: 3, ms: 20 });
/** A spell that lasts this long shows that the sightings flow again. */
const STEADY_MS = 1000;

/** Tells a program that holds its lines back, and sends many at once, from a sensor that is silent or sees no ball. */
export class BurstWatch {
  #startMs = -Infinity;
  #lastMs = -Infinity;
  #count = 0;
  /** The last spell that has ended, if it was a burst. */
  #burstSize = 0;

  /** That many sightings have come together. */
  note(count: number, nowMs: number): void {
    if (nowMs - this.#lastMs > PAUSE_MS) {
      this.#burstSize = this.#presentBurst();
      this.#startMs = nowMs;
      this.#count = 0;
    }
    this.#lastMs = nowMs;
    this.#count += count;
  }

  /** The cause and the cure, while the sightings from `source` come in bursts. */
  trouble(source: string, nowMs: number): string | undefined {
    const over = nowMs - this.#lastMs > PAUSE_MS;
    // One burst and a short pause may be only a hiccup, or the backlog of a pipe that was just opened.
    const alone = over && nowMs - this.#lastMs > STEADY_MS;
    const repeated = this.#burstSize > 0 && this.#lastMs - this.#startMs <= BURST.ms;
    const size = alone ? this.#presentBurst() : repeated ? this.#burstSize : 0;
    return size === 0
      ? undefined
      : `The sightings from ${source} come in bursts, about ${size} at a time, so the rig is blind in between. ` +
          "The output is being buffered: flush it after each line. In Python, use print(…, flush=True), and in C, fflush(stdout).";
  }

  #presentBurst(): number {
    return this.#count >= BURST.sightings && this.#lastMs - this.#startMs <= BURST.ms ? this.#count : 0;
  }
}
