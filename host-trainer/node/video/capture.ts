import type { Unlocked } from "../../vision/exposure-lock.js";
import type { Picture } from "../../vision/picture.js";
import type { PictureProgram } from "./programs.js";

/** In ms: how long a camera may take over its first picture, and over any other. */
const PATIENCE_MS = Object.freeze({ first: 15_000, next: 3000 });

/** A camera that is running. */
export class Capture {
  /** What stays automatic, and perhaps how to mend that. */
  unlocked: Unlocked[] = [];
  lockCure = "";
  /** Leaves the camera as other programs expect it. */
  restore: () => Promise<unknown> = () => Promise.resolve();
  readonly program: PictureProgram;
  readonly #pictures: AsyncIterator<Picture, void>;
  #started = false;

  constructor(program: PictureProgram, pictures: AsyncIterator<Picture, void>) {
    this.program = program;
    this.#pictures = pictures;
  }

  /** Nothing, once the camera has ended or stalled. */
  async next(): Promise<Picture | undefined> {
    const stalled = setTimeout(
      () => this.program.stop(),
      this.#started ? PATIENCE_MS.next : PATIENCE_MS.first,
    );
    const { done, value } = await this.#pictures.next().finally(() => clearTimeout(stalled));
    this.#started = true;
    if (!done) return value;
    this.program.stop();
    await this.program.ended;
    return undefined;
  }
}

/** Hears of each capture as it is started, so that it can end one that is still being set up. */
export type OnCapture = (capture: Capture) => void;
