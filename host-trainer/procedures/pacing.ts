// Gives times to points that have none. They depend on the shape alone, and not on how its points are spread.
import type { Waypoint } from "../../shared/waypoints.js";
import { quantile } from "../logs/statistics.js";
import { between, distance, EvenLine, type Place, placeAt, round, smooth, subdivide } from "./closed-line.js";

/** The ball cannot follow wiggles shorter than this, so they do not count as acceleration. */
export const SMOOTHING_SECONDS = 0.3;
/** Wiggles of about this share of the plate's half width are a hand's jitter, unless the shape is no larger. */
export const JITTER = 0.025;
const JITTER_OF_SHAPE = 0.075;
/** A line is ironed over this many times its usual jitter, so a clean one keeps its corners. */
export const IRONING = 10;
/** A line that takes this many times as long as its shape has jitter on some part of it. */
const ROUGH = 1.3;
/** How many speeds are tried at each place. */
const SPEEDS = 50;
/** A tiny shape would otherwise be a buzz. */
export const SHORTEST_LAP_SECONDS = 2;

export interface Pace {
  /** The plate's, in m. */
  halfWidth: number;
  /** The most, in m/s and m/s². */
  speed: number;
  acceleration: number;
}

/** The top speed at each place for the bend there. A corner is a bend that takes `cornerSeconds`. */
function bendSpeeds({ places, step }: EvenLine, pace: Pace, cornerSeconds: number): number[] {
  const sag = (pace.acceleration * cornerSeconds ** 2) / 2;
  const notch = pace.speed / SPEEDS;
  return places.map((place, i) => {
    const allows = (speed: number): boolean => {
      const reach = (speed * cornerSeconds) / step;
      return distance(place, between(placeAt(places, i - reach), placeAt(places, i + reach), 0.5)) <= sag;
    };
    let notches = 1;
    while (notches < SPEEDS && allows((notches + 1) * notch)) notches++;
    return notches * notch;
  });
}

/** The speed at each place, with time to brake before a bend and to gain speed after it. */
export function speedsAlong(even: EvenLine, pace: Pace, cornerSeconds: number): number[] {
  const speeds = bendSpeeds(even, pace, cornerSeconds);
  const count = speeds.length;
  const gain = 2 * pace.acceleration * even.step;
  for (const way of [1, -1]) {
    for (let k = 0; k < 2 * count; k++) {
      const i = (2 * count + way * k) % count;
      speeds[i] = Math.min(speeds[i], Math.sqrt(round(speeds, i - way) ** 2 + gain));
    }
  }
  return speeds;
}

/** When each place of a smooth closed line is passed. */
function timesAlong(line: readonly Place[], step: number, pace: Pace): number[] {
  const even = new EvenLine(line, step);
  const speeds = speedsAlong(even, pace, SMOOTHING_SECONDS);
  const count = speeds.length;
  const times = [0];
  speeds.forEach((speed, i) => times.push(times[i] + (2 * even.step) / (speed + round(speeds, i + 1))));
  return even.given.map((index) => {
    const before = Math.min(count - 1, Math.floor(index));
    return times[before] + (index - before) * (times[before + 1] - times[before]);
  });
}

function sizeOf(line: readonly Place[]): number {
  const [width, height] = (["x", "y"] as const).map((axis) => {
    const values = Float64Array.from(line, (place) => place[axis]);
    return quantile(values, 1) - quantile(values, 0);
  });
  return Math.hypot(width, height);
}

export interface PacedLine {
  /** The points as they were given. */
  given: Waypoint[];
  /** Points all along the line, less any jitter. */
  traced: Waypoint[];
}

/** Times a closed line that has a length. Its shape, with all that could be jitter ironed out, sets the lap's time. */
export function paceLine(line: readonly Place[], pace: Pace): PacedLine {
  const width = Math.min(JITTER * pace.halfWidth, JITTER_OF_SHAPE * sizeOf(line));
  const fine = subdivide(line, width / 2);
  const last = fine.length - 1;
  const timing = (places: readonly Place[]): { places: readonly Place[]; times: number[] } => ({
    places,
    times: timesAlong(places, width / 4, pace),
  });
  const shape = timing(smooth(fine, width));
  const lap = Math.max(SHORTEST_LAP_SECONDS, shape.times[last]);

  const strays = Float64Array.from(fine, (place, i) => distance(place, shape.places[i]));
  const ironing = Math.min(width, IRONING * quantile(strays, 0.5));
  const faithful = timing(ironing > width / 10 ? smooth(fine, ironing) : fine);
  const { places, times } = faithful.times[last] < ROUGH * lap ? faithful : shape;
  const timed = ({ x, y }: Place, i: number): Waypoint => ({ t: (lap * times[i]) / times[last], x, y });
  const given = new Set(line);
  return { given: fine.map(timed).filter((_, i) => given.has(fine[i])), traced: places.map(timed) };
}
