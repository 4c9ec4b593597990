// Automatic exposure changes the ball's colour and the camera's delay after the rig has learned both.
import type { Picture } from "./picture.js";

/** In ms: for the automatic exposure to settle, and for a new exposure time to show. */
export const SETTLE_MS = 1200;
const CHANGE_MS = 300;
const TRIES = 5;
/** The locked picture's brightness should be within the first factor of the automatic one's, and must be within the second. */
const MATCH = Object.freeze({ good: 1.1, usable: 1.5 });
/** A picture's levels grow about as this root of the light. */
const GAMMA = 2;
/** One frame at 30 a second, in units of 100 µs. A longer exposure would slow the camera down. */
const LONGEST_TIME = 333;

/** Times are in units of 100 µs, as in both V4L2 and the browser. */
export interface ExposureControls {
  readonly least: number;
  readonly most: number;
  /** What the camera says that it uses. Many tell only the last time that was set by hand. */
  readonly current: number;
  fix(time: number): Promise<unknown>;
  automate(): Promise<unknown>;
  /** The camera's picture, once that many ms have passed. */
  pictureAfter(milliseconds: number): Promise<Picture>;
}

/** What a camera was not able to lock. */
export type Unlocked = "exposure" | "white balance";

export function unlockedWords(unlocked: readonly Unlocked[]): string | undefined {
  if (unlocked.length === 0) return undefined;
  return `The camera's ${unlocked.join(" and ")} could not be locked, so keep the light steady.`;
}

function brightness({ data }: Picture): number {
  // A prime number of pixels apart, so that the samples do not line up.
  const stride = 4 * 61;
  let sum = 0;
  for (let at = 0; at < data.length; at += stride) sum += data[at] + data[at + 1] + data[at + 2];
  return 1 + (sum * stride) / (3 * data.length);
}

/** Fixes the exposure at the brightness that the camera chooses by itself. If no time gives that, it stays automatic. */
export async function lockExposure(controls: ExposureControls): Promise<boolean> {
  const limited = (time: number): number =>
    Math.max(controls.least, Math.min(Math.round(time), controls.most, LONGEST_TIME));
  await controls.automate();
  const wanted = brightness(await controls.pictureAfter(SETTLE_MS));
  let time = limited(controls.current);
  for (let tries = 1; ; tries++) {
    await controls.fix(time);
    const ratio = wanted / brightness(await controls.pictureAfter(CHANGE_MS));
    const miss = Math.max(ratio, 1 / ratio);
    const next = limited(time * ratio ** GAMMA);
    if (miss > MATCH.good && next !== time && tries < TRIES) time = next;
    else if (miss <= MATCH.usable) return true;
    else break;
  }
  await controls.automate();
  return false;
}
