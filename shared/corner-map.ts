import { type Lens, PERFECT_LENS, straightened, stretchOf } from "./lens.js";

/** The corners in the order they are stored, and the sign of x and y at each. */
export const CORNERS = Object.freeze(["frontLeft", "frontRight", "backRight", "backLeft"] as const);
export type Corner = (typeof CORNERS)[number];
export type Point = readonly [number, number];
export const CORNER_SIGNS: readonly Point[] = Object.freeze([
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
]);

/** The corner where x and y have these signs, each 1 or −1. */
export function cornerAt(x: number, y: number): Corner {
  return CORNERS[CORNER_SIGNS.findIndex((signs) => signs[0] === x && signs[1] === y)];
}

type Triple = readonly [number, number, number];

const cross = (a: Triple, b: Triple): Triple => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
const lift = ([x, y]: Point): Triple => [x, y, 1];
const valueAt = (line: Triple, [x, y]: Point): number => line[0] * x + line[1] * y + line[2];

/** Whether four pixels, in order, go once round a convex shape. */
export function isConvex(corners: readonly Point[]): boolean {
  const turns = corners.map((corner, i) =>
    valueAt(cross(lift(corner), lift(corners[(i + 1) % 4])), corners[(i + 2) % 4]),
  );
  return turns.every((turn) => turn > 0) || turns.every((turn) => turn < 0);
}

/** From camera pixels to metres: it undoes the lens, and then takes the four corners to the plate's. */
export class CornerMap {
  /** The last pixel given to `locate`, in m from the plate's centre. */
  x = 0;
  y = 0;
  readonly #m: readonly number[];
  readonly #lens: Lens;

  constructor(pixels: readonly Point[], halfWidths: readonly number[], lens = PERFECT_LENS) {
    const corners = pixels.map((pixel) => straightened(lens, pixel));
    this.#lens = lens;
    // The line through two of the first three corners is zero on both. Scaled to be 1 at the fourth, the
    // three lines are projective coordinates, and the plate's own corners combine them into x, y and w.
    const [a, b, c] = corners.map(lift);
    const lines = [cross(b, c), cross(c, a), cross(a, b)].map((line) =>
      line.map((value) => value / valueAt(line, corners[3])),
    );
    const row = (weights: Triple, scale: number): number[] =>
      [0, 1, 2].map((i) => scale * weights.reduce((sum, weight, k) => sum + weight * lines[k][i], 0));
    this.#m = [...row([-1, -1, 1], halfWidths[0]), ...row([-1, 1, 1], halfWidths[1]), ...row([1, -1, 1], 1)];
  }

  /** By rows: it takes a straightened `[column, row, 1]` to `[x, y, 1]`, up to a factor. */
  get matrix(): readonly number[] {
    return this.#m;
  }

  locate(column: number, row: number): void {
    const m = this.#m;
    const lens = this.#lens;
    if (lens.barrel !== 0) {
      const stretch = stretchOf(lens, column - lens.column, row - lens.row);
      column = lens.column + (column - lens.column) * stretch;
      row = lens.row + (row - lens.row) * stretch;
    }
    const w = m[6] * column + m[7] * row + m[8];
    this.x = (m[0] * column + m[1] * row + m[2]) / w;
    this.y = (m[3] * column + m[4] * row + m[5]) / w;
  }
}
