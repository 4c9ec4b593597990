// What a round rim shows of the level plate, from laps under a tilt that slowly eases off.
import { CORNER_SIGNS, type Point } from "../../../../shared/corner-map.js";
import { dot, tabulate } from "../../../learning/numerics/vectors.js";
import { quantile } from "../../../logs/statistics.js";
import { linearFit } from "../least-squares-search.js";
import { ellipseSquare } from "./outline-fit.js";
import type { PlateMap } from "./plate-map.js";

/** One sighting of a lap, with the tilt's size and direction in rad. */
export interface LapSighting {
  pixel: Point;
  tilt: number;
  toward: number;
}

export interface RoundRim {
  /** Evenly round the rim of the level plate. */
  pixels: Point[];
  /** The best map that the rim gives by itself. It has no lens. */
  map: PlateMap;
  /** How far the plate's middle lies from that of the rim's ellipse, in radii. */
  perspective: number;
  /** By what share of its size the rim grows in the picture, for each rad of tilt. */
  growth: number;
}

const RIM_POINTS = 40;
/** A sighting that misses the rim by more than this many medians is a bounce, or false. */
const STRAY = 4;
const TRIMMINGS = 4;
/** A ball outside these shares of the rough map's radius is not at the rim. */
const AT_RIM = { low: 0.75, high: 1.3 };
/** The ball must have been at the rim in this share of its sightings, and all round but for a gap of so many rad. */
const MIN_SHARE = 0.5;
const MAX_GAP = 0.8;
/** A ball that strays from its usual angle to the tilt by more than this many rad, as an RMS, has stuck or swung. */
const MAX_SWING = 0.35;
/** A level that is slightly off feigns a perspective of about this many radii. No camera has more than the second. */
const FEIGNED_PERSPECTIVE = 0.02;
const MAX_PERSPECTIVE = 0.4;

const harmonics = (angle: number, count: number): number[] => [
  1,
  ...tabulate(count, (i) => [Math.cos((i + 1) * angle), Math.sin((i + 1) * angle)]).flat(),
];

function polarOn(map: PlateMap, pixel: Point): { radius: number; angle: number } {
  const [x, y] = map.placeOf(pixel);
  return { radius: Math.hypot(x, y) / map.halfWidths[0], angle: Math.atan2(y, x) };
}

function goesAllRound(angles: readonly number[]): boolean {
  const sorted = angles.toSorted((a, b) => a - b);
  return sorted.every((angle, k) => (sorted.at(k + 1) ?? sorted[0] + 2 * Math.PI) - angle < MAX_GAP);
}

/**
 * A tilt lowers the ball and leans it outward, which moves it in the picture. So the rim's radius is fitted as a
 * smooth function of the angle plus a share of the tilt, and read at no tilt.
 */
function levelRim(
  lap: readonly LapSighting[],
  rough: PlateMap,
): (Pick<RoundRim, "pixels" | "growth"> & { onRim: LapSighting[] }) | undefined {
  const near = lap
    .map((sighting) => {
      const { radius, angle } = polarOn(rough, sighting.pixel);
      const downhill = sighting.tilt * Math.cos(angle - sighting.toward);
      const terms = [...harmonics(angle, 1).map((term) => downhill * term), ...harmonics(angle, 3)];
      return { sighting, radius, angle, terms };
    })
    .filter(({ radius }) => radius > AT_RIM.low && radius < AT_RIM.high);
  let rows = near;
  let fit: number[] = [];
  for (let round = 0; round < TRIMMINGS; round++) {
    if (rows.length <= MIN_SHARE * lap.length || !goesAllRound(rows.map(({ angle }) => angle))) return undefined;
    fit = linearFit(rows.map(({ terms }) => terms), rows.map(({ radius }) => radius));
    const misses = Float64Array.from(near, ({ terms, radius }) => Math.abs(radius - dot(terms, fit)));
    const bound = STRAY * quantile(misses.slice(), 0.5);
    rows = near.filter((_, k) => misses[k] <= bound);
  }
  const pixels = tabulate(RIM_POINTS, (i) => {
    const angle = (2 * Math.PI * i) / RIM_POINTS;
    const radius = rough.halfWidths[0] * dot(harmonics(angle, 3), fit.slice(3));
    return rough.pixelOf([radius * Math.cos(angle), radius * Math.sin(angle)]);
  });
  return { pixels, growth: fit[0], onRim: rows.map(({ sighting }) => sighting) };
}

/**
 * Where the plate's middle lies, in radii, on a map that takes the rim's ellipse for a circle. The ball keeps pace with
 * the tilt, so where it seems to dawdle, the rim is further from the camera, and the middle lies toward that side.
 */
function middleOn(flat: PlateMap, lap: readonly LapSighting[]): Point {
  const leads = lap.map(({ pixel, toward }) => {
    const lead = polarOn(flat, pixel).angle - toward;
    return Math.atan2(Math.sin(lead), Math.cos(lead));
  });
  // Friction holds the ball back the more, the slighter the tilt. An uneven mixing shows in the higher harmonics.
  const terms = lap.map(({ tilt, toward }) => [...harmonics(toward, 3), lap[0].tilt / tilt]);
  // The window keeps the ball's swinging along the rim out of the fit.
  const weights = lap.map((_, k) => Math.sin((Math.PI * (k + 0.5)) / lap.length));
  const fit = linearFit(terms, leads, weights);
  const swing = Math.hypot(...leads.map((lead, k) => lead - dot(terms[k], fit))) / Math.sqrt(lap.length);
  const size = Math.hypot(fit[1], fit[2]);
  if (!(swing < MAX_SWING && size > FEIGNED_PERSPECTIVE && size < MAX_PERSPECTIVE)) return [0, 0];
  const trusted = size * (1 - (FEIGNED_PERSPECTIVE / size) ** 2);
  const direction = Math.atan2(fit[1], -fit[2]) + quantile(Float64Array.from(leads), 0.5);
  return [trusted * Math.cos(direction), trusted * Math.sin(direction)];
}

/** The perspective that keeps the unit circle, and takes its centre to `middle`. */
function inPerspective(point: Point, middle: Point): Point {
  const along = dot(point, middle);
  const squeeze = Math.sqrt(1 - dot(middle, middle));
  const [x, y] = point.map((at, i) => (squeeze * at + middle[i] * (1 + along / (1 + squeeze))) / (1 + along));
  return [x, y];
}

/** Nothing, if the ball did not stay at the rim all the way round. The map keeps the rough one's directions. */
export function fitRoundRim(lap: readonly LapSighting[], rough: PlateMap, camera: boolean): RoundRim | undefined {
  const level = levelRim(lap, rough);
  const square = level && ellipseSquare(level.pixels.map((pixel) => rough.placeOf(pixel)));
  if (!level || !square) return undefined;
  const flat = rough.moved(square);
  const middle: Point = camera ? middleOn(flat, level.onRim) : [0, 0];
  const [radius] = rough.halfWidths;
  const corners = CORNER_SIGNS.map((signs) => inPerspective(signs, middle));
  return {
    pixels: level.pixels,
    map: flat.moved(corners.map(([x, y]) => [radius * x, radius * y])),
    perspective: Math.hypot(...middle),
    growth: level.growth,
  };
}
