// The one fit of a sensor's perspective and lens, to whatever is known: marks, corners, straight edges and a round rim.
import { CORNER_SIGNS, CornerMap, isConvex, type Point } from "../../../shared/corner-map.js";
import { bent, type Lens, LENS_RADIUS, PERFECT_LENS, straightened, stretchOf } from "../../../shared/lens.js";
import { Outline } from "../../../shared/outline.js";
import type { Settings } from "../../../shared/settings.js";
import { sum } from "../../learning/numerics/vectors.js";
import { leastSquares, linearFit } from "./least-squares-search.js";
import { PlateMap } from "./arms/plate-map.js";
import { meanOf, pixelDistance } from "./rolling.js";

/** A pixel whose place on the plate is known, to within a standard deviation of `spread`. Both are in m. */
export interface Landmark {
  pixel: Point;
  place: Point;
  spread: number;
}

/** The pixels of rolls along straight edges, and their noise as a standard deviation in pixels. */
export interface Edges {
  ways: readonly (readonly Point[])[];
  noise: number;
}

export interface Evidence {
  landmarks: readonly Landmark[];
  edges?: Edges;
  /** Pixels that are spread evenly round a round rim. */
  rim?: readonly Point[];
}

export interface MapFit {
  map: PlateMap;
  /** The sum of all squared misses, each in its own standard deviations. Infinite if no plate can look like that. */
  misfit: number;
}

/** The standard deviation of a point of a round rim, as a share of its radius. It is wide, as all err together. */
const RIM_SPREAD = 0.03;
/** A lens pulls the plate's outermost point in by about this share of its distance. */
const USUAL_PULL = { mean: 0.03, spread: 0.12 };
/** The lens's centre is expected within about this share of the plate's radius from the plate's. */
const CENTRE_SPREAD = 0.1;
/** By about this share of the radius, the diagonals miss halving each other. A panel has no perspective, only flaws. */
const SKEW_SPREAD = { camera: 0.5, touch: 0.012 };
/** A lens must lower the misfit by this much, or it is taken to be perfect. A rolling ball's misses come in runs. */
const EVIDENT = { edges: 25, otherwise: 2 };
/** The settings hold a lens within these limits: of its barrel, and of that times a straightened corner's distance². */
const MAX_BARREL = 0.95;
const CORNER_BEND = { low: -0.2, high: 1.7 };
/** The residual for each unit by which a limit is passed. */
const BARRIER = 1000;

/** How far each pixel lies from the best straight line through all of them, once the lens is undone. */
export function missesOfLine(way: readonly Point[], lens: Lens): number[] {
  const points = way.map((pixel) => straightened(lens, pixel));
  const mean = meanOf(points);
  const [columns, rows] = [0, 1].map((i) => points.map((point) => point[i] - mean[i]));
  const product = (a: number[], b: number[]): number => sum(a.map((value, k) => value * b[k]));
  const angle = Math.atan2(2 * product(columns, rows), product(columns, columns) - product(rows, rows)) / 2;
  // The line points the way that the ball rolled, so that no miss changes its sign with a small change of the lens.
  const forward = Math.cos(angle) * columns[0] + Math.sin(angle) * rows[0] < 0 ? 1 : -1;
  // In the camera's own pixels, or a lens that merely shrinks the picture would seem to straighten it.
  return way.map(
    ([column, row], k) =>
      (forward * (rows[k] * Math.cos(angle) - columns[k] * Math.sin(angle))) /
      stretchOf(lens, column - lens.column, row - lens.row),
  );
}

/** The corners' pixels with neither perspective nor lens. */
function flatCorners(landmarks: readonly Landmark[], [halfX, halfY]: Point): Point[] {
  const terms = landmarks.map(({ place: [x, y] }) => [1, x / halfX, y / halfY]);
  const [columns, rows] = [0, 1].map((i) =>
    linearFit(
      terms,
      landmarks.map(({ pixel }) => pixel[i]),
    ),
  );
  return CORNER_SIGNS.map(([x, y]) => [
    columns[0] + columns[1] * x + columns[2] * y,
    rows[0] + rows[1] * x + rows[2] * y,
  ]);
}

function missesOn(
  map: CornerMap,
  lens: Lens,
  radius: number,
  { landmarks, edges, rim = [] }: Evidence,
): number[] {
  const placeOf = (pixel: Point): Point => {
    map.locate(...straightened(lens, pixel));
    return [map.x, map.y];
  };
  return [
    ...landmarks.flatMap(({ pixel, place, spread }) =>
      placeOf(pixel).map((at, i) => (at - place[i]) / spread),
    ),
    ...(edges?.ways.flatMap((way) => missesOfLine(way, lens).map((miss) => miss / edges.noise)) ?? []),
    ...rim.map((pixel) => (Math.hypot(...placeOf(pixel)) / radius - 1) / RIM_SPREAD),
  ];
}

/** The map that agrees best with all the evidence, which needs at least four landmarks. */
export async function fitMap(evidence: Evidence, settings: Settings): Promise<MapFit> {
  const { halfWidths, round } = new Outline(settings);
  const sensor = settings["sensor.kind"];
  const flat = flatCorners(evidence.landmarks, halfWidths);
  const middle = meanOf(flat);
  const radius = Math.max(...flat.map((corner) => pixelDistance(corner, middle))) / (round ? Math.SQRT2 : 1);

  // The variables are the moves of the straightened corners, and then any lens's pull and centre. All are in radii.
  const shifted = ([column, row]: Point, [across, down]: number[]): Point => [
    column + radius * across,
    row + radius * down,
  ];
  const cornersAt = (point: number[]): Point[] =>
    flat.map((corner, i) => shifted(corner, point.slice(2 * i)));
  const lensAt = (point: number[]): Lens => {
    if (point.length === 8) return PERFECT_LENS;
    const [column, row] = shifted(middle, point.slice(9));
    return { column, row, barrel: point[8] * (LENS_RADIUS / radius) ** 2 };
  };
  const residualsAt = (point: number[]): number[] => {
    const [corners, lens] = [cornersAt(point), lensAt(point)];
    const [pull = 0, ...centre] = point.slice(8);
    const bends = corners.map(
      (corner) => pull * (pixelDistance(corner, [lens.column, lens.row]) / radius) ** 2,
    );
    return [
      ...missesOn(new CornerMap(corners, halfWidths), lens, halfWidths[0], evidence),
      ...[0, 1].map((i) => (point[i] - point[2 + i] + point[4 + i] - point[6 + i]) / 2 / SKEW_SPREAD[sensor]),
      (pull - USUAL_PULL.mean) / USUAL_PULL.spread,
      ...centre.map((offset) => offset / CENTRE_SPREAD),
      ...bends.map((bend) => BARRIER * Math.max(0, bend - CORNER_BEND.high, CORNER_BEND.low - bend)),
      BARRIER * Math.max(0, Math.abs(lens.barrel) - MAX_BARREL),
    ];
  };

  const plain = await leastSquares(residualsAt, new Array<number>(8).fill(0));
  const curved = sensor === "camera" ? await leastSquares(residualsAt, [...plain.point, 0, 0, 0]) : plain;
  const evident = plain.value - curved.value > EVIDENT[evidence.edges ? "edges" : "otherwise"];
  const { point } = evident ? curved : plain;
  const lens = lensAt(point);
  const corners = cornersAt(point).map((corner) => bent(lens, corner));
  return {
    map: new PlateMap(corners, halfWidths, lens),
    misfit: isConvex(corners) ? curved.value : Infinity,
  };
}
