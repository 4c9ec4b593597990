import type { Series } from "../../logs/log.js";
import { sum } from "../numerics/vectors.js";

const EXCERPT_ROWS = 6000;
const PIECE_ROWS = 1000;

export function countRows(stretches: readonly Series[]): number {
  return sum(stretches.map(({ position }) => position.length));
}

/** The largest magnitude in one column. */
export function peak(stretches: readonly Series[], column: keyof Series): number {
  let most = 0;
  for (const series of stretches) for (const value of series[column]) most = Math.max(most, Math.abs(value));
  return most;
}

/** A series with each column changed. */
export function mapColumns(
  series: Series,
  change: (values: Float64Array, name: keyof Series) => Float64Array,
): Series {
  return {
    position: change(series.position, "position"),
    velocity: change(series.velocity, "velocity"),
    angle: change(series.angle, "angle"),
    rate: change(series.rate, "rate"),
    command: change(series.command, "command"),
  };
}

/** A view of rows `from` up to, but not including, `to`. */
export function sliceSeries(series: Series, from: number, to: number): Series {
  return mapColumns(series, (values) => values.subarray(from, to));
}

/** The pieces that remain without `rows`, which ascend, and without `margin` rows on either side of each. */
export function leaveOut(series: Series, rows: readonly number[], margin: number): Series[] {
  const pieces: Series[] = [];
  let from = 0;
  for (const row of [...rows, series.position.length + margin]) {
    if (row - margin > from) pieces.push(sliceSeries(series, from, row - margin));
    from = row + margin + 1;
  }
  return pieces;
}

/** A few thousand rows from all over a long log, for searches that read their rows many times. */
export function excerpt(stretches: readonly Series[]): readonly Series[] {
  const every = Math.round(countRows(stretches) / EXCERPT_ROWS);
  if (every <= 1) return stretches;
  const pieces = stretches.flatMap((series) => {
    const count = Math.ceil(series.position.length / PIECE_ROWS);
    const length = Math.ceil(series.position.length / count);
    return Array.from({ length: count }, (_, i) => sliceSeries(series, i * length, (i + 1) * length));
  });
  return pieces.filter((_, i) => i % every === 0);
}
