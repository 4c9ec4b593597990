import type { Point } from "../../../shared/corner-map.js";
import { BALL_GAIN } from "../../../shared/numbers.js";
import { halfWidths, type Settings } from "../../../shared/settings.js";
import { RigError } from "../../errors.js";
import { sum } from "../../learning/numerics/vectors.js";
import type { RigLink } from "../../link/rig-link.js";
import { stepsBetween } from "../../link/telemetry.js";
import { quantile } from "../../logs/statistics.js";
import { stepsIn } from "../wait.js";

/** The tilt that rolls the ball into a corner, in rad, if the angle limit allows it. It beats a lean of 4°. */
const TILT = 0.11;
/** In s: for the plate to reach a new tilt. */
export const TURNING_TIME = 0.6;
/** The ball is at rest once its place in two windows of so many seconds agrees within `AT_REST` pixels. */
const WINDOW = 0.5;
const AT_REST = 1.5;
const MAX_WINDOWS = 30;
/** A pixel further than this from the median is a false detection or a bounce. */
const STRAY = 3;

export const pixelDistance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

export function rollingTilt(settings: Settings): number {
  return Math.min(TILT, 0.6 * settings["limits.angle"]);
}

/** The pixels at which the camera sees the ball over some seconds. */
export async function watchBall(link: RigLink, settings: Settings, seconds: number): Promise<Point[]> {
  const pixels: Point[] = [];
  // Counted by sequence number: asking for the pixel may take longer than a short step.
  const first = await link.nextActiveSample();
  while (stepsBetween(first, await link.nextActiveSample()) < stepsIn(seconds, settings)) {
    const { ball, pixel } = await link.status();
    if (ball === "seen") pixels.push(pixel);
  }
  return pixels;
}

/** A mean, since the median of whole pixels is no finer than they are. */
export function middleOf(pixels: readonly Point[]): Point {
  const [column, row] = [0, 1].map((i) => {
    const values = pixels.map((pixel) => pixel[i]);
    const median = quantile(Float64Array.from(values), 0.5);
    const near = values.filter((value) => Math.abs(value - median) <= STRAY);
    return near.length > 0 ? sum(near) / near.length : median;
  });
  return [column, row];
}

/** Waits for the ball to rest, and says where. */
export async function restingPixel(link: RigLink, settings: Settings): Promise<Point> {
  let last: Point[] = [];
  for (let window = 0; window < MAX_WINDOWS; window++) {
    const pixels = await watchBall(link, settings, WINDOW);
    if (pixels.length < stepsIn(WINDOW, settings) / 3) last = [];
    else if (last.length > 0 && pixelDistance(middleOf(pixels), middleOf(last)) < AT_REST)
      return middleOf(pixels);
    else last = pixels;
  }
  throw new RigError(
    last.length > 0
      ? "The ball does not come to rest in a corner. Check that the camera follows the ball, and not a lamp."
      : "The camera lost the ball in a corner. It must see the whole plate, and the plate needs a rim.",
  );
}

/** In manual mode, tilts toward the corner with these signs. Returns the ball's way, for as long as a crossing takes. */
export async function rollToward(
  link: RigLink,
  settings: Settings,
  [x, y]: Point,
  tilt: number,
): Promise<Point[]> {
  const crossingTime = Math.sqrt((4 * Math.max(...halfWidths(settings))) / (BALL_GAIN * tilt));
  await link.tilt(x * tilt, y * tilt);
  return watchBall(link, settings, TURNING_TIME + crossingTime);
}
