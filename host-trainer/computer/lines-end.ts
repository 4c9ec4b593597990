// The owner's own program or sketch: sightings come as `$COLUMN,ROW` or `$none`, and places go as `@A,B,…` or `@off`.
import { armsOf } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import { BurstWatch } from "../link/bursts.js";
import { type Sighting, SightingLines } from "../link/sightings.js";
import { CONTACT_MS, type OtherEnd, strayWords, type Write } from "./other-end.js";

/** A servo cannot tell finer places apart. */
const DECIMALS = 4;
/** An idle end is told again this often. That also finds a port that has gone. */
const OFF_AGAIN_MS = 1000;
export const LINES_BAUD = 115200;

export interface LinesOptions {
  /** Such as "your program". */
  name: string;
  serial: boolean;
  /** Whether its sightings are the rig's. If not, a silence means nothing. */
  isSensor: boolean;
  write: Write<string>;
}

export class LinesEnd implements OtherEnd {
  heard = false;
  /** Whether a sighting has come that counts. */
  sighted = false;
  readonly #options: LinesOptions;
  readonly #lines = new SightingLines();
  readonly #bursts = new BurstWatch();
  #newest: Sighting | undefined;
  /** The last line that was no sighting, unless a sighting has come since. */
  #stray: string | undefined;
  #travels: (readonly [min: number, max: number])[] = [];
  /** It counts only the time in which the loop has listened. */
  #timeMs = 0;
  #sightedAtMs = 0;
  /** While the motors are off: when that was last said. */
  #releasedAtMs: number | undefined;

  constructor(options: LinesOptions) {
    this.#options = options;
  }

  configure(settings: Settings): void {
    this.#travels = armsOf(settings).map((arm) => [
      settings[`servos.minPulse${arm}`],
      settings[`servos.maxPulse${arm}`],
    ]);
  }

  drive(pulses: readonly number[]): void {
    const places = this.#travels.map(([min, max], i) => (2 * pulses[i] - min - max) / (max - min));
    this.#releasedAtMs = undefined;
    this.#options.write(`@${places.map((place) => Number(place.toFixed(DECIMALS))).join()}\n`, true);
  }

  release(): void {
    this.#releasedAtMs = this.#timeMs;
    this.#options.write("@off\n");
  }

  receive(text: string): void {
    this.heard = true;
    const sightings = this.#lines.sightingsIn(text, (line) => (this.#stray = line));
    if (sightings.length === 0 || !this.#options.isSensor) return;
    this.#bursts.note(sightings.length, this.#timeMs);
    this.#newest = sightings.at(-1);
    this.#stray = undefined;
    this.#sightedAtMs = this.#timeMs;
    this.sighted = true;
  }

  /** The newest since the last call, if any. */
  takeSighting(): Sighting | undefined {
    const sighting = this.#newest;
    this.#newest = undefined;
    return sighting;
  }

  check(passedMs: number): string | undefined {
    const nowMs = (this.#timeMs += passedMs);
    // Bytes can keep an Arduino in its bootloader, so it must have spoken first.
    if (this.heard && nowMs - (this.#releasedAtMs ?? Infinity) >= OFF_AGAIN_MS) this.release();
    if (!this.sighted || nowMs - this.#sightedAtMs < CONTACT_MS) return undefined;
    const { name, serial } = this.#options;
    const cure = serial
      ? "Check its power and its cable, and that its loop never waits."
      : "Check its camera, and that nothing in it waits.";
    const what = this.#stray === undefined ? "it has stalled" : `it sends only ${strayWords(this.#stray)}`;
    return (
      this.burstWords() ??
      `No sighting has come from ${name} for a second: ${what}. ${cure} With no ball, it must send $none.`
    );
  }

  burstWords(): string | undefined {
    return this.#bursts.trouble(this.#options.name, this.#timeMs);
  }

  /** What has come in place of a first sighting, if anything. */
  strayWords(): string | undefined {
    return this.sighted || this.#stray === undefined ? undefined : strayWords(this.#stray);
  }
}
