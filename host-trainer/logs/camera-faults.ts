import { differences, quantile } from "./statistics.js";

/** s: a position that stands still for longer is a ball at rest, and not a repeated frame. */
const LONGEST_REPEAT = 0.25;
/** A false detection lasts at most this many rows. */
const LONGEST_SPIKE = 3;

/**
 * Rows whose position is far from those just before and after: a lamp taken for the ball, or a value that
 * stands for "no ball". `position` is in m.
 */
export function findSpikes(position: Float64Array): number[] {
  const jump = Math.max(0.02, 10 * quantile(differences(position).map(Math.abs), 0.9));
  const rows: number[] = [];
  for (let k = 1; k < position.length; k++) {
    const distance = (row: number): number => Math.abs(position[row] - position[k - 1]);
    let end = k;
    while (end < k + LONGEST_SPIKE && distance(end) > jump) end++;
    if (end === k || !(distance(end) < jump / 2)) continue;
    for (; k < end; k++) rows.push(k);
  }
  return rows;
}

/** A run of rows, from `first` up to `end`, whose positions all equal those of the row before. */
interface Repeat {
  first: number;
  end: number;
}

/**
 * Where the logger ran faster than the camera, puts each repeated position on the line between the fresh
 * frames around it. Returns how many rows that changed. A coarse sensor also repeats itself while the ball is
 * slow, so nothing changes unless the log often repeats a ball in full flight.
 */
export function mendRepeatedFrames(
  positions: Float64Array[],
  time: Float64Array,
  longestStep: number,
): number {
  const repeats = findRepeats(positions, time, longestStep);
  if (repeats.length === 0) return 0;
  const resolutions = positions.map((values) =>
    quantile(differences(values).map(Math.abs).filter(Boolean), 0),
  );
  const inFlight = repeats.filter(({ first, end }) =>
    positions.some((values, axis) => {
      const [before, after] = [values[first - 1] - values[first - 2], values[end] - values[first]];
      return before * after > 0 && Math.min(Math.abs(before), Math.abs(after)) > 3.5 * resolutions[axis];
    }),
  );
  if (inFlight.length < Math.max(0.02 * time.length, repeats.length / 10)) return 0;

  for (const values of positions) {
    for (const { first, end } of repeats) {
      const slope = (values[end] - values[first - 1]) / (time[end] - time[first - 1]);
      for (let k = first; k < end; k++) values[k] = values[first - 1] + slope * (time[k] - time[first - 1]);
    }
  }
  return repeats.reduce((count, { first, end }) => count + end - first, 0);
}

function findRepeats(positions: Float64Array[], time: Float64Array, longestStep: number): Repeat[] {
  const follows = (k: number): boolean => time[k] > time[k - 1] && time[k] - time[k - 1] <= longestStep;
  const repeats: Repeat[] = [];
  for (let first = 1; first < time.length; first++) {
    let end = first;
    while (follows(end) && positions.every((values) => values[end] === values[end - 1])) end++;
    if (end === first) continue;
    const resumes = follows(end) && positions.every((values) => Number.isFinite(values[end]));
    if (resumes && time[end - 1] - time[first - 1] <= LONGEST_REPEAT) repeats.push({ first, end });
    first = end;
  }
  return repeats;
}
