import { differences, quantile, sampleOf } from "./statistics.js";

/** s: a position that stands still for longer is a ball at rest, and not a repeated frame. */
const LONGEST_REPEAT = 0.25;
/** m: a smaller jump is noise, or a coarse sensor's step. */
const SMALLEST_JUMP = 0.005;
/** A false detection lasts at most this many rows. */
const LONGEST_SPIKE = 3;

/**
 * Rows whose position is far from those just before and after: a lamp taken for the ball, or a value that
 * stands for "no ball". `position` is in m.
 */
export function findSpikes(position: Float64Array): number[] {
  const jump = Math.max(0.02, 10 * quantile(differences(sampleOf(position)).map(Math.abs), 0.9));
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

/**
 * Rows in which the positions stand still for long, between jumps or before one: a program that has lost the ball logs where it last
 * was, or zeros. A ball that was really at rest rolls off slowly. `step` is in s.
 */
export function findHeldRows(positions: readonly Float64Array[], step: number): Repeat[] {
  const jumps = positions.map((values) => Math.max(SMALLEST_JUMP, 4 * quantile(moveSizes(values), 0.9)));
  const jumpsAt = (k: number): boolean =>
    positions.some((values, axis) => Math.abs(values[k] - values[k - 1]) > jumps[axis]);
  const held: Repeat[] = [];
  for (let first = 1; first < positions[0].length; first++) {
    let end = first;
    while (standsStill(positions, end)) end++;
    const jumpsIn = end > first && jumpsAt(first - 1);
    const isLong = (end - first) * step > LONGEST_REPEAT || (jumpsIn && end - first >= LONGEST_SPIKE);
    if (isLong && (jumpsIn || jumpsAt(end))) held.push({ first: first - 1, end });
    first = end;
  }
  return held;
}

/** How far a position moves from row to row, where it does. */
function moveSizes(position: Float64Array): Float64Array {
  return differences(sampleOf(position)).map(Math.abs).filter(Boolean);
}

function standsStill(positions: readonly Float64Array[], row: number): boolean {
  for (const values of positions) if (row >= values.length || values[row] !== values[row - 1]) return false;
  return true;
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
  const repeats = (): Generator<Repeat> => findRepeats(positions, time, longestStep);
  const resolutions = positions.map((values) => quantile(moveSizes(values), 0));
  let [all, inFlight, rows] = [0, 0, 0];
  for (const { first, end } of repeats()) {
    const flies = positions.some((values, axis) => {
      const [before, after] = [values[first - 1] - values[first - 2], values[end] - values[first]];
      return before * after > 0 && Math.min(Math.abs(before), Math.abs(after)) > 3.5 * resolutions[axis];
    });
    [all, inFlight, rows] = [all + 1, inFlight + Number(flies), rows + end - first];
  }
  if (inFlight < Math.max(0.02 * time.length, all / 10)) return 0;

  for (const { first, end } of repeats()) {
    for (const values of positions) {
      const slope = (values[end] - values[first - 1]) / (time[end] - time[first - 1]);
      for (let k = first; k < end; k++) values[k] = values[first - 1] + slope * (time[k] - time[first - 1]);
    }
  }
  return rows;
}

function* findRepeats(positions: Float64Array[], time: Float64Array, longestStep: number): Generator<Repeat> {
  const follows = (k: number): boolean => time[k] > time[k - 1] && time[k] - time[k - 1] <= longestStep;
  for (let first = 1; first < time.length; first++) {
    let end = first;
    while (follows(end) && standsStill(positions, end)) end++;
    if (end === first) continue;
    const resumes = follows(end) && positions.every((values) => Number.isFinite(values[end]));
    if (resumes && time[end - 1] - time[first - 1] <= LONGEST_REPEAT) yield { first, end };
    first = end;
  }
}
