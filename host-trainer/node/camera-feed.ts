import { type BallplateError, InputError, RigError } from "../errors.js";
import { BurstWatch } from "../link/bursts.js";
import { SIGHTING_FORM, sightingFrame, SightingLines } from "../link/sightings.js";
import { systemWords } from "../text/file-error.js";
import type { CameraSource } from "./camera-sources.js";
import { Tracker } from "./tracker.js";

/** The least time between two sightings. The rig takes one every 10 ms, and a flood would crowd out the requests. */
const SPACING_MS = 5;
/** Text that has held no sighting for this long earns a hint, which quotes its start. */
const HINT_AFTER_MS = 1000;
const QUOTED_LENGTH = 40;

/** Passes a tracker's sightings on as they come. Of several that come together, only the newest counts. */
export class CameraFeed extends Tracker {
  started = false;
  ended = false;
  override readonly usesStdin: boolean;
  readonly #send: (frame: Uint8Array) => void;
  readonly #bursts = new BurstWatch();
  #warnedOfBursts = false;
  readonly #lines = new SightingLines();
  readonly #stopReading: () => void;
  #newest: Uint8Array | undefined;
  /** Set while a sighting that comes has to wait. */
  #cancelWait: (() => void) | undefined;
  /** The start of what came before the first sighting. */
  #strayText = "";
  #hint: NodeJS.Timeout | undefined;
  #paused = false;
  #onEnded: (() => void) | undefined;

  constructor(source: CameraSource, send: (frame: Uint8Array) => void, say: (text: string) => void) {
    super(source.name, say);
    this.usesStdin = source.isStdin;
    this.#send = send;
    this.#stopReading = source.open({
      onText: (text) => this.#take(text),
      onPause: () => this.#pause(),
      onEnd: (error) => this.#end(error),
    });
  }

  override whenEnded(listener: () => void): void {
    if (this.ended) listener();
    else this.#onEnded = listener;
  }

  /** For the session, of which this is a watcher. */
  trouble(): string | undefined {
    return this.ended || this.#paused ? undefined : this.#bursts.trouble(this.name, performance.now());
  }

  silenceError(): BallplateError {
    const { name } = this;
    if (this.#strayText) return new InputError(this.#strayWords(), { code: "no-sensor" });
    const words = `No sighting came from ${name}. Check that the tracker runs, and flushes each line. ${SIGHTING_FORM}`;
    return new (this.ended ? InputError : RigError)(words, { code: "no-sensor" });
  }

  override close(): void {
    this.#stopReading();
    this.#cancelWait?.();
    clearTimeout(this.#hint);
  }

  #take(text: string): void {
    const sightings = this.#lines.sightingsIn(text);
    if (sightings.length === 0) {
      if (this.started || this.#newest) return;
      this.#strayText = (this.#strayText + text).trimStart().slice(0, QUOTED_LENGTH);
      if (this.#strayText) this.#hint ??= setTimeout(() => this.say(this.#strayWords()), HINT_AFTER_MS);
      return;
    }
    clearTimeout(this.#hint);
    if (this.#paused) this.say(`The tracker is back on ${this.name}.`);
    this.#paused = false;
    this.#newest = sightingFrame(sightings[sightings.length - 1].pixel);
    this.#watchForBursts(sightings.length);
    if (this.#cancelWait) return;
    // A backlog is read in several pieces, all within one turn of the event loop.
    const turn = setImmediate(() => this.#flush());
    this.#cancelWait = () => clearImmediate(turn);
  }

  #watchForBursts(count: number): void {
    this.#bursts.note(count, performance.now());
    const trouble = !this.#warnedOfBursts && count > 1 && this.trouble();
    if (!trouble) return;
    this.#warnedOfBursts = true;
    this.say(`warning: ${trouble}`);
  }

  #flush(): void {
    this.#cancelWait = undefined;
    if (!this.#newest) return;
    this.#send(this.#newest);
    this.#newest = undefined;
    this.started = true;
    const timer = setTimeout(() => this.#flush(), SPACING_MS);
    this.#cancelWait = () => clearTimeout(timer);
  }

  #pause(): void {
    if (!this.#paused)
      this.say(`The tracker has closed ${this.name}. The camera is silent until it is back.`);
    this.#paused = true;
  }

  #end(error: unknown): void {
    if (this.ended) return;
    this.ended = true;
    this.#cancelWait?.();
    this.#flush();
    const how = error === undefined ? "have ended" : `cannot be read (${systemWords(error)})`;
    this.say(`The sightings on ${this.name} ${how}, so the camera is silent.`);
    this.#onEnded?.();
  }

  #strayWords(): string {
    const quote = JSON.stringify(this.#strayText.split(/[\r\n]/)[0]);
    return `No sighting has come from ${this.name}, only text such as ${quote}. ${SIGHTING_FORM}`;
  }
}
