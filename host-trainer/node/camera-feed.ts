import { setTimeout as sleep } from "node:timers/promises";
import { type BallplateError, InputError, RigError } from "../errors.js";
import { throwIfInterrupted } from "../link/job.js";
import { systemWords } from "../text/file-error.js";
import type { CameraSource } from "./camera-sources.js";
import { SightingLines } from "../link/sightings.js";

/** The least time between two sightings. The rig takes one every 10 ms, and a flood would crowd out the requests. */
const SPACING_MS = 5;
/** Text that has held no sighting for this long earns a hint, which quotes its start. */
const HINT_AFTER_MS = 1000;
const QUOTED_LENGTH = 40;
/** How often a wait for the tracker looks, and when the user is told of it. */
const POLL_MS = 10;
const WAIT_NOTED_MS = 500;
const FORM = "Each line must be $COLUMN,ROW in pixels, such as $158.4,103.9, or $none when there is no ball.";

/** Passes a tracker's sightings on as they come. Of several that come together, only the newest counts. */
export class CameraFeed {
  readonly source: CameraSource;
  /** Whether a sighting has been sent. */
  started = false;
  /** Whether the input is over for good. */
  ended = false;
  readonly #send: (frame: Uint8Array) => void;
  readonly #say: (text: string) => void;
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
    this.source = source;
    this.#send = send;
    this.#say = say;
    this.#stopReading = source.open({
      onText: (text) => this.#take(text),
      onPause: () => this.#pause(),
      onEnd: (error) => this.#end(error),
    });
  }

  /** Calls `listener` once the input is over, which may be at once. */
  whenEnded(listener: () => void): void {
    if (this.ended) listener();
    else this.#onEnded = listener;
  }

  /** Waits for a tracker that is still starting up. Returns whether a sighting came. */
  async starts(patienceMs: number, signal?: AbortSignal): Promise<boolean> {
    const start = performance.now();
    let noted = false;
    while (!this.started && !this.ended && performance.now() - start < patienceMs) {
      if (!noted && performance.now() - start > WAIT_NOTED_MS) {
        this.#say(`Waiting for the first sighting from ${this.source.name}.`);
        noted = true;
      }
      await sleep(POLL_MS);
      throwIfInterrupted(signal);
    }
    return this.started;
  }

  /** Why there has been no sighting. */
  silenceError(): BallplateError {
    const { name } = this.source;
    if (this.#strayText) return new InputError(this.#strayWords(), { code: "no-sensor" });
    const words = `No sighting came from ${name}. Check that the tracker runs, and flushes each line. ${FORM}`;
    return new (this.ended ? InputError : RigError)(words, { code: "no-sensor" });
  }

  close(): void {
    this.#stopReading();
    this.#cancelWait?.();
    clearTimeout(this.#hint);
  }

  #take(text: string): void {
    const frame = this.#lines.newestFrameOf(text);
    if (!frame) {
      if (this.started || this.#newest) return;
      this.#strayText = (this.#strayText + text).trimStart().slice(0, QUOTED_LENGTH);
      if (this.#strayText) this.#hint ??= setTimeout(() => this.#say(this.#strayWords()), HINT_AFTER_MS);
      return;
    }
    clearTimeout(this.#hint);
    if (this.#paused) this.#say(`The tracker is back on ${this.source.name}.`);
    this.#paused = false;
    this.#newest = frame;
    if (this.#cancelWait) return;
    // A backlog is read in several pieces, all within one turn of the event loop.
    const turn = setImmediate(() => this.#flush());
    this.#cancelWait = () => clearImmediate(turn);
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
      this.#say(`The tracker has closed ${this.source.name}. The camera is silent until it is back.`);
    this.#paused = true;
  }

  #end(error: unknown): void {
    if (this.ended) return;
    this.ended = true;
    this.#cancelWait?.();
    this.#flush();
    const how = error === undefined ? "have ended" : `cannot be read (${systemWords(error)})`;
    this.#say(`The sightings on ${this.source.name} ${how}, so the camera is silent.`);
    this.#onEnded?.();
  }

  #strayWords(): string {
    const quote = JSON.stringify(this.#strayText.split(/[\r\n]/)[0]);
    return `No sighting has come from ${this.source.name}, only text such as ${quote}. ${FORM}`;
  }
}
