import { type Picture, type Point, type Region, within } from "./picture.js";

/** A part of a picture in square cells, so that a ball of any size is a few cells across. */
export interface Grid {
  /** Red, green and blue for each cell, row by row. */
  colours: Uint8Array;
  columns: number;
  rows: number;
  /** In whole pixels. */
  cellSize: number;
  /** The centre of the first cell. */
  origin: Point;
}

/** Each cell is the mean of four of its pixels, so the cost goes by the number of cells. */
export function gridOf({ data, width, height }: Picture, region: Region, cellSize: number): Grid {
  const left = within(Math.floor(region.left), 0, width);
  const top = within(Math.floor(region.top), 0, height);
  const columns = Math.max(0, Math.floor((Math.min(width, region.right) - left) / cellSize));
  const rows = Math.max(0, Math.floor((Math.min(height, region.bottom) - top) / cellSize));
  const colours = new Uint8Array(3 * columns * rows);
  const inset = cellSize >> 2;
  const across = 4 * (cellSize - 1 - 2 * inset);
  const down = across * width;
  for (let row = 0, to = 0; row < rows; row++) {
    let from = 4 * ((top + row * cellSize + inset) * width + left + inset);
    for (let column = 0; column < columns; column++, from += 4 * cellSize)
      for (let at = from; at < from + 3; at++)
        colours[to++] = (data[at] + data[at + across] + data[at + down] + data[at + down + across] + 2) >> 2;
  }
  const origin = { x: left + (cellSize - 1) / 2, y: top + (cellSize - 1) / 2 };
  return { colours, columns, rows, cellSize, origin };
}

export function centreOfCell({ origin, cellSize }: Grid, column: number, row: number): Point {
  return { x: origin.x + column * cellSize, y: origin.y + row * cellSize };
}
