type Pixel = readonly [column: number, row: number];

/** Radial distortion about a pixel. */
export interface Lens {
  readonly column: number;
  readonly row: number;
  /** A pixel `d` from there belongs at `d / (1 − barrel · (d / LENS_RADIUS)²)`. 0 is a perfect lens. */
  readonly barrel: number;
}

/** In pixels. */
export const LENS_RADIUS = 100;
export const PERFECT_LENS: Lens = Object.freeze({ column: 0, row: 0, barrel: 0 });

/** The factor on the distance from the lens's centre of a pixel that lies `across` and `down` from it. */
export function stretchOf({ barrel }: Lens, across: number, down: number): number {
  return 1 / (1 - (barrel * (across * across + down * down)) / (LENS_RADIUS * LENS_RADIUS));
}

/** Where the lens puts a pixel of a perfect one: the inverse of `straightened`. */
export function bent(lens: Lens, [column, row]: Pixel): Pixel {
  const [across, down] = [column - lens.column, row - lens.row];
  const bend = (lens.barrel * (across * across + down * down)) / (LENS_RADIUS * LENS_RADIUS);
  const shrink = 2 / (1 + Math.sqrt(1 + 4 * bend));
  return [lens.column + across * shrink, lens.row + down * shrink];
}

/** Where a perfect lens would have put a pixel. */
export function straightened(lens: Lens, [column, row]: Pixel): Pixel {
  const stretch = stretchOf(lens, column - lens.column, row - lens.row);
  return [lens.column + (column - lens.column) * stretch, lens.row + (row - lens.row) * stretch];
}
