// The plate's outline, from places where the ball ran along its rim. Here x runs right and y up.
import { EigenvalueDecomposition, Matrix, solve } from "ml-matrix";
import { CORNER_SIGNS, type Point } from "../../../../shared/corner-map.js";
import { quantile } from "../../../logs/statistics.js";
import { meanOf, pixelDistance as distance } from "../rolling.js";

/** As shares of the outline's size: a leap that is a false sighting, and how near a corner or the rim the ball is in it. */
const LEAP = 0.04;
const IN_CORNER = 0.012;
const ON_RIM = 0.03;
/** A true corner holds the ball for at least this share of its way. Where it only turns back, it does not stay. */
const MIN_DWELL = 0.03;
/** The ball must have been all round a round rim, but for one gap. */
const MAX_GAP_RAD = 0.8;
/** No camera shows a rectangle's diagonals further from halving each other, or a plate this much flatter than long. */
const MAX_SKEW = 0.12;
const MIN_ASPECT = 0.3;

/** Twice the area of a triangle, positive if it runs anticlockwise. */
const turn = (a: Point, b: Point, c: Point): number =>
  (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

function withoutLeaps(way: readonly Point[]): Point[] {
  const [width, height] = [0, 1].map((i) => {
    const values = Float64Array.from(way, (point) => point[i]);
    return quantile(values, 0.95) - quantile(values, 0.05);
  });
  return way
    .slice(1, -1)
    .filter((point, k) => distance(point, meanOf([way[k], way[k + 2]])) < LEAP * Math.max(width, height));
}

/** The convex hull, anticlockwise. */
function hullOf(points: readonly Point[]): Point[] {
  const sorted = points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [sorted, sorted.toReversed()].flatMap((half) => {
    const chain: Point[] = [];
    for (const point of half) {
      while (chain.length > 1 && turn(chain[chain.length - 2], chain[chain.length - 1], point) <= 0)
        chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  });
}

function largestBy<Item>(items: readonly Item[], size: (item: Item) => number): Item {
  return items.reduce((best, item) => (size(item) > size(best) ? item : best));
}

function fitRectangle(points: readonly Point[], hull: readonly Point[]): Point[] | undefined {
  const quads = hull.flatMap((a) =>
    hull.map((c) => [a, largestBy(hull, (b) => turn(a, b, c)), c, largestBy(hull, (d) => turn(c, d, a))]),
  );
  const rough = largestBy(quads, ([a, b, c, d]) => turn(a, b, c) + turn(c, d, a));
  const size = distance(rough[0], rough[2]);
  const near = (corner: Point, share: number): Point[] =>
    points.filter((point) => distance(point, corner) <= share * size);
  if (rough.some((corner) => near(corner, ON_RIM).length < MIN_DWELL * points.length)) return undefined;
  const corners = rough.map((corner) => meanOf(near(corner, IN_CORNER)));
  const [a, b, c, d] = corners;
  const sides = [distance(a, b), distance(b, c)];
  const skew = distance(meanOf([a, c]), meanOf([b, d]));
  if (!(skew < MAX_SKEW * size && turn(a, b, c) > MIN_ASPECT * Math.max(...sides) ** 2)) return undefined;
  // The front edge is the one that runs most nearly to the right.
  const first = largestBy([0, 1, 2, 3], (i) => (corners[(i + 1) % 4][0] - corners[i][0]) / sides[i % 2]);
  return corners.map((_, i) => corners[(first + i) % 4]);
}

interface Ellipse {
  centre: Point;
  /** Takes the unit circle to it, with no turn. */
  stretch: Matrix;
}

function fitEllipse(points: readonly Point[]): Ellipse | undefined {
  if (points.length < 8) return undefined;
  const [x0, y0] = meanOf(points);
  const terms = points.map(([x, y]) => [
    (x - x0) ** 2,
    2 * (x - x0) * (y - y0),
    (y - y0) ** 2,
    x - x0,
    y - y0,
  ]);
  const [a, b, c, d, e] = solve(new Matrix(terms), Matrix.ones(points.length, 1), true).to1DArray();
  const [x, y] = [b * e - c * d, b * d - a * e].map((value) => value / (2 * (a * c - b * b)));
  const shape = new Matrix([
    [a, b],
    [b, c],
  ]).div(1 - (d * x + e * y) / 2);
  if (!Number.isFinite(shape.sum())) return undefined;
  const { realEigenvalues: values, eigenvectorMatrix: axes } = new EigenvalueDecomposition(shape);
  if (Math.min(...values) <= MIN_ASPECT ** 2 * Math.max(...values)) return undefined;
  const stretch = axes.mmul(Matrix.diag(values.map((value) => value ** -0.5))).mmul(axes.transpose());
  return { centre: [x0 + x, y0 + y], stretch };
}

function squareAround({ centre, stretch }: Ellipse): Point[] {
  return CORNER_SIGNS.map((signs) => {
    const [x, y] = stretch.mmul(Matrix.columnVector([...signs])).to1DArray();
    return [centre[0] + x, centre[1] + y];
  });
}

/** The corners of the square around a circle that looks like the ellipse through these points. */
export function ellipseSquare(points: readonly Point[]): Point[] | undefined {
  const ellipse = fitEllipse(points);
  return ellipse && squareAround(ellipse);
}

function fitRound(points: readonly Point[], hull: readonly Point[]): Point[] | undefined {
  let ellipse = fitEllipse(hull);
  let angles: number[] = [];
  for (let round = 0; ellipse && round < 3; round++) {
    const { centre, stretch } = ellipse;
    const offsets = new Matrix(points.map(([x, y]) => [x - centre[0], y - centre[1]]));
    const units = solve(stretch, offsets.transpose()).transpose().to2DArray();
    const onRim = units.map(([x, y]) => Math.abs(Math.hypot(x, y) - 1) < ON_RIM);
    angles = units.flatMap(([x, y], k) => (onRim[k] ? [Math.atan2(y, x)] : [])).sort((a, b) => a - b);
    ellipse = fitEllipse(points.filter((_, k) => onRim[k]));
  }
  const gaps = angles.map((angle, k) => (angles.at(k + 1) ?? angles[0] + 2 * Math.PI) - angle);
  return ellipse && Math.max(...gaps) <= MAX_GAP_RAD ? squareAround(ellipse) : undefined;
}

/** The plate's four corners, or those of the square around a round one. Nothing, if the ball did not go all round. */
export function fitOutline(way: readonly Point[], round: boolean): Point[] | undefined {
  const points = way.length > 2 ? withoutLeaps(way) : [];
  const hull = hullOf(points);
  return hull.length < 4 ? undefined : (round ? fitRound : fitRectangle)(points, hull);
}
