import { type FrameFormat, FrameScanner } from "../../shared/frame-scanner.js";
import { Camera, type CameraOptions } from "./camera.js";
import type { Sighting } from "./sensor.js";

/** Ticks without a byte before a request counts as lost. */
const PATIENCE = 5;

/** What a frame did to a reply: finished it with a sighting, or left it `unfinished`. */
export type Progress = Sighting | "unfinished";

/** A camera that answers requests with binary frames. It keeps one request under way. */
export abstract class PolledCamera extends Camera {
  readonly #scanner: FrameScanner;
  readonly #request: Uint8Array;
  #waited = PATIENCE;

  constructor(options: CameraOptions, format: FrameFormat, request: ArrayLike<number>) {
    super(options);
    this.#scanner = new FrameScanner(format);
    this.#request = Uint8Array.from(request);
  }

  /** Takes in the good frame that starts at `at`. */
  protected abstract readFrame(view: DataView, at: number): Progress;

  /** What to send, now that the last request is answered or lost. */
  protected nextRequest(): Uint8Array {
    return this.#request;
  }

  sample(): Sighting {
    const scanner = this.#scanner;
    let sighting: Sighting = "nothing";
    // A slow reply gets more time while its bytes still come, but endless noise does not stop the polling.
    this.#waited += scanner.fill(this.serial) === 0 ? 1 : 0.25;
    for (let at = scanner.next(); at >= 0; at = scanner.next()) {
      const progress = this.readFrame(scanner.view, at);
      if (progress === "unfinished") continue;
      if (progress !== "nothing") sighting = progress;
      this.#waited = PATIENCE;
    }
    if (this.#waited >= PATIENCE) {
      const request = this.nextRequest();
      this.serial.write(request, request.length);
      this.#waited = 0;
    }
    return sighting;
  }
}
