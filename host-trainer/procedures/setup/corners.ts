import { type Corner, CORNER_SIGNS, isConvex, type Point } from "../../../shared/corner-map.js";
import { BALL_GAIN } from "../../../shared/numbers.js";
import { halfWidths, type Settings } from "../../../shared/settings.js";
import { RigError } from "../../errors.js";
import type { RigLink } from "../../link/rig-link.js";
import { stepsBetween } from "../../link/telemetry.js";
import { quantile } from "../../logs/statistics.js";
import { stepsIn } from "../wait.js";

/** The tilt that rolls the ball into a corner, in rad, if the angle limit allows it. */
const TILT = 0.09;
/** The ball is at rest once two medians, each over `WINDOW` s, agree within `AT_REST` pixels. */
const WINDOW = 0.5;
const AT_REST = 1.5;
const MAX_WINDOWS = 30;
/** Corners nearer than this, in pixels, are the same. */
const APART = 15;

/** Asks the user which corner the ball lies in. With no answer, the camera's picture sets the directions. */
export type AskCorner = () => Promise<Corner | undefined>;

export interface Tour {
  /** Where the ball came to rest, for the motors' tilts in the order of `CORNER_SIGNS`. */
  pixels: Point[];
  /** What the user called the first two of those corners. */
  names: (Corner | undefined)[];
}

const median = (values: number[]): number => quantile(Float64Array.from(values), 0.5);
export const pixelDistance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

async function watchBall(link: RigLink, settings: Settings, seconds: number): Promise<Point | undefined> {
  const pixels: Point[] = [];
  const steps = stepsIn(seconds, settings);
  // Counted by sequence number: asking for the pixel may take longer than a short step.
  const first = await link.nextActiveSample();
  while (stepsBetween(first, await link.nextActiveSample()) < steps) {
    const { ball, pixel } = await link.status();
    if (ball === "seen") pixels.push(pixel);
  }
  if (pixels.length < steps / 3) return undefined;
  return [median(pixels.map(([column]) => column)), median(pixels.map(([, row]) => row))];
}

async function restingPixel(link: RigLink, settings: Settings): Promise<Point> {
  let last: Point | undefined;
  for (let window = 0; window < MAX_WINDOWS; window++) {
    const pixel = await watchBall(link, settings, WINDOW);
    if (pixel && last && pixelDistance(pixel, last) < AT_REST) return pixel;
    last = pixel;
  }
  throw new RigError(
    last
      ? "The ball does not come to rest in a corner. Check that the camera follows the ball, and not a lamp."
      : "The camera lost the ball in a corner. It must see the whole plate, and the plate needs a rim.",
  );
}

/** Keeps the rig's mode alive until the user has answered. */
async function whileHolding<Value>(link: RigLink, question: Promise<Value>): Promise<Value> {
  const waiting = Symbol();
  for (;;) {
    const answer = await Promise.race([question, Promise.resolve(waiting)]);
    if (answer !== waiting) return answer;
    await link.nextActiveSample();
  }
}

function checkCorners(pixels: readonly Point[]): void {
  const stuck = [0, 1].find((motor) => pixelDistance(pixels[motor], pixels[motor + 1]) < APART);
  if (stuck !== undefined) {
    throw new RigError(
      `The ball did not cross the plate when motor ${stuck + 1} tilted it. Check that motor's power and wires, ` +
        "and that the plate is level to within 3° in the middle of its travel.",
    );
  }
  if (!isConvex(pixels) || pixelDistance(pixels[0], pixels[2]) < APART) {
    throw new RigError(
      "The ball did not visit four different corners. Check that each motor tilts its own axis.",
    );
  }
}

/** In manual mode, rolls the ball into each corner in turn and notes where the camera sees it. */
export async function tourCorners(link: RigLink, settings: Settings, askCorner: AskCorner): Promise<Tour> {
  const tilt = Math.min(TILT, 0.6 * settings["limits.angle"]);
  const crossingTime = Math.sqrt((4 * Math.max(...halfWidths(settings))) / (BALL_GAIN * tilt));
  const tour: Tour = { pixels: [], names: [] };
  for (const [x, y] of CORNER_SIGNS) {
    await link.tilt(x * tilt, y * tilt);
    await watchBall(link, settings, 1 + crossingTime);
    tour.pixels.push(await restingPixel(link, settings));
    if (tour.names.length < 2) tour.names.push(await whileHolding(link, askCorner()));
  }
  checkCorners(tour.pixels);
  return tour;
}
