import type { Grid } from "./grid.js";

const POINTS = 16;
const COS = Float64Array.from({ length: POINTS }, (_, k) => Math.cos((2 * Math.PI * k) / POINTS));
const SIN = Float64Array.from({ length: POINTS }, (_, k) => Math.sin((2 * Math.PI * k) / POINTS));
/** An edge of this many levels counts half, so that noise counts for little. */
const FAINT_EDGE = 30;

/** A quick test for a circle of one radius, at any cell of a grid. */
export class Ring {
  readonly #grid: Grid;
  readonly #across: Int32Array;
  readonly #down: Int32Array;

  /** `radius` is in pixels. */
  constructor(grid: Grid, radius: number) {
    this.#grid = grid;
    this.#across = Int32Array.from(COS, (cos) => Math.round((cos * radius) / grid.cellSize));
    this.#down = Int32Array.from(SIN, (sin) => Math.round((sin * radius) / grid.cellSize));
  }

  /** How well the edges on the ring run round this cell: 1 for a circle, 0 for a straight edge or for texture. */
  score(column: number, row: number): number {
    const { colours, columns, rows } = this.#grid;
    const line = 3 * columns;
    let sum = 0;
    for (let k = 0; k < POINTS; k++) {
      const x = column + this.#across[k];
      const y = row + this.#down[k];
      if (x < 1 || y < 1 || x >= columns - 1 || y >= rows - 1) continue;
      let xx = 0;
      let yy = 0;
      let xy = 0;
      for (let at = y * line + 3 * x, end = at + 3; at < end; at++) {
        const alongX = colours[at + 3] - colours[at - 3];
        const alongY = colours[at + line] - colours[at - line];
        xx += alongX * alongX;
        yy += alongY * alongY;
        xy += alongX * alongY;
      }
      const radial = xx * COS[k] * COS[k] + 2 * xy * COS[k] * SIN[k] + yy * SIN[k] * SIN[k];
      sum += (2 * radial - xx - yy) / (xx + yy + FAINT_EDGE * FAINT_EDGE);
    }
    return sum / POINTS;
  }
}
