import { centreOfCell, type Grid } from "./grid.js";
import { binOf } from "./histogram.js";
import type { Circle, Point } from "./picture.js";

/** Half the side of the square that fits the ball, and of the one around it, in radii. */
const [INNER, OUTER] = [0.75, 1.6];
/** A cell with less chance than this does not pull on a centroid. */
const BACKGROUND = 0.2;

/** The chance that each cell of a grid is on the ball, by its colour alone. */
export class ChanceMap {
  readonly #grid: Grid;
  readonly #chances: Float32Array;

  /** `chances` has one for each bin of colour. */
  constructor(grid: Grid, chances: Float32Array) {
    this.#grid = grid;
    this.#chances = chances;
  }

  /** For each cell, how much more of the ball's colours a ball there would have than its border would. */
  contrasts(radius: number): Float32Array {
    const { columns, rows, cellSize } = this.#grid;
    const sums = this.#summedArea();
    const inner = Math.max(1, Math.round((INNER * radius) / cellSize - 0.5));
    const outer = Math.max(inner + 1, Math.round((OUTER * radius) / cellSize));
    const contrasts = new Float32Array(columns * rows);
    const line = columns + 1;
    for (let row = 0; row < rows; row++) {
      const [top, bottom] = [Math.max(0, row - inner), Math.min(rows, row + inner + 1)];
      const [above, below] = [Math.max(0, row - outer), Math.min(rows, row + outer + 1)];
      for (let column = 0; column < columns; column++) {
        const left = Math.max(0, column - inner);
        const right = Math.min(columns, column + inner + 1);
        const before = Math.max(0, column - outer);
        const after = Math.min(columns, column + outer + 1);
        const own = sumOver(sums, top * line, bottom * line, left, right);
        const all = sumOver(sums, above * line, below * line, before, after);
        const ownCells = (right - left) * (bottom - top);
        const borderCells = (after - before) * (below - above) - ownCells;
        contrasts[row * columns + column] = own / ownCells - (all - own) / Math.max(1, borderCells);
      }
    }
    return contrasts;
  }

  /** The middle of the ball's colours around a guess. */
  centroid(guess: Circle): Point {
    const { columns, rows, cellSize, origin } = this.#grid;
    const reach = (OUTER * guess.radius) / cellSize;
    let [x, y] = [(guess.x - origin.x) / cellSize, (guess.y - origin.y) / cellSize];
    for (let pass = 0; pass < 2; pass++) {
      let [mass, across, down] = [1e-6, 0, 0];
      for (let row = Math.max(0, Math.ceil(y - reach)); row < Math.min(rows, y + reach); row++)
        for (
          let column = Math.max(0, Math.ceil(x - reach));
          column < Math.min(columns, x + reach);
          column++
        ) {
          if ((column - x) ** 2 + (row - y) ** 2 > reach ** 2) continue;
          const weight = Math.max(0, this.#chanceAt(row * columns + column) - BACKGROUND);
          mass += weight;
          across += weight * (column - x);
          down += weight * (row - y);
        }
      [x, y] = [x + across / mass, y + down / mass];
    }
    return centreOfCell(this.#grid, x, y);
  }

  #chanceAt(cell: number): number {
    const { colours } = this.#grid;
    return this.#chances[binOf(colours[3 * cell], colours[3 * cell + 1], colours[3 * cell + 2])];
  }

  /** A summed-area table, with a row and a column of zeros first. */
  #summedArea(): Float32Array {
    const { columns, rows } = this.#grid;
    const line = columns + 1;
    const sums = new Float32Array(line * (rows + 1));
    for (let row = 0; row < rows; row++)
      for (let column = 0, sum = 0, at = (row + 1) * line + 1; column < columns; column++, at++) {
        sum += this.#chanceAt(row * columns + column);
        sums[at] = sums[at - line] + sum;
      }
    return sums;
  }
}

/** `top` and `bottom` are where those rows start in the table. */
function sumOver(sums: Float32Array, top: number, bottom: number, left: number, right: number): number {
  return sums[bottom + right] - sums[bottom + left] - sums[top + right] + sums[top + left];
}
