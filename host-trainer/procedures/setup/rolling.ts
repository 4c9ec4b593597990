import type { Point } from "../../../shared/corner-map.js";
import { BALL_GAIN } from "../../../shared/numbers.js";
import { halfWidths, type Settings } from "../../../shared/settings.js";
import { RigError } from "../../errors.js";
import { sum } from "../../learning/numerics/vectors.js";
import type { RigLink } from "../../link/rig-link.js";
import { stepsBetween } from "../../link/telemetry.js";
import { quantile } from "../../logs/statistics.js";
import { stepsIn, waitUntil } from "../wait.js";

/** The tilt that rolls the ball into a corner, in rad, if the angle limit allows it. It beats a lean of 4°. */
const TILT = 0.11;
/** In s: for the plate to reach a new tilt. */
const TURNING_TIME = 0.6;
/** The ball is at rest once its place in two windows of this length agrees within `AT_REST_PIXELS`. */
const WINDOW_SECONDS = 0.5;
const AT_REST_PIXELS = 1.5;
const MAX_WINDOWS = 30;
/** A pixel further than this from the median is a false detection or a bounce. */
const STRAY = 3;

/** The ball did not show the rim: it stuck, or went out of sight. */
export class RimError extends RigError {}

/** A plate that setup can tilt while it watches the ball. */
export interface Roller {
  readonly settings: Settings;
  /** The tilt along each axis that rolls the ball into a corner, in rad. */
  readonly steepest: number;
  /** How long the plate may still be turning once `tilt` has returned, in s. */
  readonly turningSeconds: number;
  tilt(x: number, y: number): Promise<void>;
  /** The pixel at which the sensor sees the ball in each step of some seconds. */
  watch(seconds: number): Promise<Point[]>;
}

export const pixelDistance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

export const meanOf = (points: readonly Point[]): Point => [
  sum(points.map(([x]) => x)) / points.length,
  sum(points.map(([, y]) => y)) / points.length,
];

export function rollingTilt(settings: Settings): number {
  return Math.min(TILT, 0.6 * settings["limits.angle"]);
}

/** Puts a gimbal in manual mode. */
export async function gimbalRoller(link: RigLink, settings: Settings): Promise<Roller> {
  await link.start("manual");
  await waitUntil(link, settings, ({ mode }) => mode === "manual", { seconds: 0, limit: Infinity });
  return {
    settings,
    steepest: rollingTilt(settings),
    turningSeconds: TURNING_TIME,
    tilt: (x, y) => link.tilt(x, y),
    async watch(seconds) {
      const pixels: Point[] = [];
      // Counted by sequence number: asking for the pixel may take longer than a short step.
      const first = await link.nextActiveSample();
      while (stepsBetween(first, await link.nextActiveSample()) < stepsIn(seconds, settings)) {
        const { ball, pixel } = await link.status();
        if (ball === "seen") pixels.push(pixel);
      }
      return pixels;
    },
  };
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
export async function restingPixel(roller: Roller): Promise<Point> {
  let last: Point[] = [];
  for (let window = 0; window < MAX_WINDOWS; window++) {
    const pixels = await roller.watch(WINDOW_SECONDS);
    if (pixels.length < stepsIn(WINDOW_SECONDS, roller.settings) / 3) last = [];
    else if (last.length > 0 && pixelDistance(middleOf(pixels), middleOf(last)) < AT_REST_PIXELS)
      return middleOf(pixels);
    else last = pixels;
  }
  throw new RimError(
    last.length > 0
      ? "The ball does not come to rest in a corner. Check that the camera follows the ball, and not a lamp."
      : "The camera lost the ball in a corner. It must see the whole plate, and the plate needs a rim.",
  );
}

/** Tilts toward the corner with these signs. Returns the ball's way, for as long as a crossing takes. */
export async function rollToward(roller: Roller, [x, y]: Point, tilt: number): Promise<Point[]> {
  const crossingTime = Math.sqrt((4 * Math.max(...halfWidths(roller.settings))) / (BALL_GAIN * tilt));
  await roller.tilt(x * tilt, y * tilt);
  return roller.watch(roller.turningSeconds + crossingTime);
}
