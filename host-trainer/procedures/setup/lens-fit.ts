import type { Point } from "../../../shared/corner-map.js";
import { type Lens, LENS_RADIUS, PERFECT_LENS, straightened, stretchOf } from "../../../shared/lens.js";
import { minimise, type Range } from "../../learning/numerics/minimise.js";
import { sum } from "../../learning/numerics/vectors.js";
import { quantile } from "../../logs/statistics.js";
import { pixelDistance } from "./rolling.js";

/** The part of an edge that counts. Before it the plate is still turning, and after it the ball bounces. */
const FROM = 0.08;
const TO = 0.97;
/** A pixel further than this share of an edge's length from it, or this many medians from the fit, is not on the rim. */
const OFF_EDGE = 0.1;
const STRAY = 5;
const MIN_PIXELS = 6;
/** The lens's centre is expected within about this share of the plate's radius from the plate's. */
const CENTRE_SPREAD = 0.1;
/** A lens must explain this many variances of the pixels' noise, or it is taken to be perfect. */
const EVIDENT = 25;
/** By how much the lens pulls a corner in, as a share of its distance. */
const PULL: Range = { start: 0.03, step: 0.03, low: -0.2, high: 0.3 };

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

/** How far each pixel lies from the best straight line through all of them, once the lens is undone. */
function misses(edge: readonly Point[], lens: Lens): number[] {
  const points = edge.map((pixel) => straightened(lens, pixel));
  const [columns, rows] = [0, 1].map((i) => {
    const mean = sum(points.map((point) => point[i])) / points.length;
    return points.map((point) => point[i] - mean);
  });
  const product = (a: number[], b: number[]): number => sum(a.map((value, k) => value * b[k]));
  const angle = Math.atan2(2 * product(columns, rows), product(columns, columns) - product(rows, rows)) / 2;
  // In the camera's own pixels, or a lens that merely shrinks the picture would seem to straighten it.
  return edge.map(
    ([column, row], k) =>
      (rows[k] * Math.cos(angle) - columns[k] * Math.sin(angle)) /
      stretchOf(lens, column - lens.column, row - lens.row),
  );
}

/**
 * The lens that best straightens the ball's rolls along the rim, or a perfect one if they are straight as they are.
 * `ways[i]` leads from the corner before `corners[i]` to that one.
 */
export function fitLens(ways: readonly Point[][], corners: readonly Point[]): Lens {
  const middle = [0, 1].map((i) => sum(corners.map((corner) => corner[i])) / corners.length);
  const radius = Math.max(...corners.map((corner) => pixelDistance(corner, [middle[0], middle[1]])));
  const lensAt = ([pull, across = 0, down = 0]: number[]): Lens => ({
    column: middle[0] + CENTRE_SPREAD * radius * across,
    row: middle[1] + CENTRE_SPREAD * radius * down,
    barrel: pull * (LENS_RADIUS / radius) ** 2,
  });
  let edges = ways.map((way, i) => alongEdge(way, corners[(i + 3) % 4], corners[i]));
  const squares = (point: number[]): number =>
    sum(edges.flatMap((edge) => misses(edge, lensAt(point))).map((miss) => miss * miss));

  const rough = lensAt(minimise(squares, [PULL], { budget: 40, tolerance: 1e-4 }).point);
  const sizes = edges.map((edge) => misses(edge, rough).map(Math.abs));
  const bound = STRAY * quantile(Float64Array.from(sizes.flat()), 0.5);
  edges = edges
    .map((edge, i) => edge.filter((_, k) => sizes[i][k] <= bound))
    .filter((edge) => edge.length >= MIN_PIXELS);
  if (edges.length < 3) return PERFECT_LENS;

  const freedom = edges.flat().length - 2 * edges.length;
  const deviance = (point: number[]): number => freedom * Math.log(squares(point) + Number.MIN_VALUE);
  const offset: Range = { start: 0, step: 0.5, low: -4, high: 4 };
  const best = minimise((point) => deviance(point) + point[1] ** 2 + point[2] ** 2, [PULL, offset, offset], {
    budget: 300,
    tolerance: 1e-3,
  });
  return deviance([0]) - best.value > EVIDENT ? lensAt(best.point) : PERFECT_LENS;
}
