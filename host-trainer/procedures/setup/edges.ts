// What a rectangle's rim shows of the sensor: four corners, and four edges that are truly straight.
import { CORNER_SIGNS, type Point } from "../../../shared/corner-map.js";
import { halfWidths, type Settings } from "../../../shared/settings.js";
import { sum } from "../../learning/numerics/vectors.js";
import { quantile } from "../../logs/statistics.js";
import { type Evidence, fitMap, missesOfLine } from "./map-fit.js";
import { pixelDistance } from "./rolling.js";

/** The part of an edge that counts. Before it the plate is still turning, and after it the ball bounces. */
const FROM = 0.08;
const TO = 0.97;
/** A pixel further than this share of an edge's length from it, or this many medians from the fit, is not on the rim. */
const OFF_EDGE = 0.1;
const STRAY = 5;
const MIN_PIXELS = 6;
const MIN_EDGES = 3;
/** In pixels: the noise that a first fit assumes, and the least that any camera has. */
const NOISE = { first: 0.1, least: 0.02 };
/** A corner's standard deviation, as a share of the half width. */
const CORNER_SPREAD = 0.004;

/** The pixels of a roll from one corner to the next that lie along the edge, up to the first arrival. */
function alongEdge(way: readonly Point[], from: Point, to: Point): Point[] {
  const [across, down] = [to[0] - from[0], to[1] - from[1]].map(
    (part) => part / pixelDistance(from, to) ** 2,
  );
  const along = ([column, row]: Point): number => (column - from[0]) * across + (row - from[1]) * down;
  const beside = ([column, row]: Point): number => (column - from[0]) * down - (row - from[1]) * across;
  // A loop that outruns its camera reads a frame more than once.
  const near = way.filter(
    (pixel, k) => Math.abs(beside(pixel)) < OFF_EDGE && (k === 0 || pixelDistance(pixel, way[k - 1]) > 0),
  );
  const arrival = near.findIndex((pixel) => along(pixel) > TO);
  return near.slice(0, arrival < 0 ? undefined : arrival).filter((pixel) => along(pixel) > FROM);
}

/** `rolls[i]` leads from the corner before `corners[i]` to that one. With too few good rolls, only the corners count. */
export async function rectangleEvidence(
  corners: readonly Point[],
  rolls: readonly Point[][],
  settings: Settings,
): Promise<Evidence> {
  const [halfX, halfY] = halfWidths(settings);
  const spread = CORNER_SPREAD * Math.max(halfX, halfY);
  const landmarks = CORNER_SIGNS.map(([x, y], i) => ({
    pixel: corners[i],
    place: [x * halfX, y * halfY] as const,
    spread,
  }));
  const isLong = (way: Point[]): boolean => way.length >= MIN_PIXELS;
  const all = rolls.map((roll, i) => alongEdge(roll, corners[(i + 3) % 4], corners[i])).filter(isLong);
  if (all.length < MIN_EDGES) return { landmarks };

  const { lens } = (await fitMap({ landmarks, edges: { ways: all, noise: NOISE.first } }, settings)).map;
  const sizes = all.map((way) => missesOfLine(way, lens).map(Math.abs));
  const bound = STRAY * quantile(Float64Array.from(sizes.flat()), 0.5);
  const ways = all.map((way, i) => way.filter((_, k) => sizes[i][k] <= bound)).filter(isLong);
  if (ways.length < MIN_EDGES) return { landmarks };

  const misses = ways.flatMap((way) => missesOfLine(way, lens));
  const noise = Math.sqrt(sum(misses.map((miss) => miss * miss)) / (misses.length - 2 * ways.length));
  return { landmarks, edges: { ways, noise: Math.max(noise, NOISE.least) } };
}
