import type { Series } from "../../logs/log.js";
import { countRows, leaveOut, sliceSeries } from "./stretches.js";

/** This share of the rows at either end of the range may be false detections, and does not set the range. */
const STRAY_SHARE = 0.002;
/** The ball is at an end of its range when within this share of the range from it. */
const BAND = 0.015;
/** A ball that merely turns round there stays for less than this, in s. */
const REST = 0.6;
/** Rows this close to a touch, in s, hold the impact. */
const IMPACT = 0.08;

type Test = (position: number) => boolean;

function longestStay(stretches: readonly Series[], isThere: Test): number {
  let longest = 0;
  for (const { position } of stretches) {
    let stay = 0;
    for (const value of position) {
      stay = isThere(value) ? stay + 1 : 0;
      longest = Math.max(longest, stay);
    }
  }
  return longest;
}

/** The least and the greatest of the ball's positions, but for strays. */
export function ballRange(stretches: readonly Series[]): [low: number, high: number] {
  const sorted = new Float64Array(countRows(stretches));
  let filled = 0;
  for (const { position } of stretches) {
    sorted.set(position, filled);
    filled += position.length;
  }
  sorted.sort();
  const strays = Math.floor(STRAY_SHARE * sorted.length);
  return [sorted[strays], sorted[sorted.length - 1 - strays]];
}

/** A rim is an end of the ball's range where it comes to rest. The plate's size need not be known. */
function findRims(stretches: readonly Series[], dt: number): Test[] {
  const [low, high] = ballRange(stretches);
  const band = BAND * (high - low);
  const ends: Test[] = [(position) => position <= low + band, (position) => position >= high - band];
  return ends.filter((isThere) => longestStay(stretches, isThere) * dt >= REST);
}

/** For each stretch, the rows in which the ball is at a rim of this axis. */
export function rimRows(stretches: readonly Series[], dt: number): number[][] {
  const rims = findRims(stretches, dt);
  return stretches.map(({ position }) => {
    const rows: number[] = [];
    position.forEach((value, k) => {
      if (rims.some((isThere) => isThere(value))) rows.push(k);
    });
    return rows;
  });
}

/**
 * One axis's stretches without the rows in which the ball lies at, or hits, a rim: its own, or one of `across`,
 * the other axis, along which it then rubs.
 */
export function leaveOutRim(stretches: readonly Series[], dt: number, across?: readonly Series[]): Series[] {
  const touches = [stretches, ...(across ? [across] : [])].map((axis) => rimRows(axis, dt));
  return stretches.flatMap((series, i) => {
    const rows = touches.flatMap((axis) => axis[i]).sort((a, b) => a - b);
    return leaveOut(series, rows, Math.ceil(IMPACT / dt));
  });
}

/** The positions, in m, between which the ball rolls freely. An end that does no harm is infinite. */
export type FreeRange = readonly [low: number, high: number];

/** Each run of rows within `range`, as its first row and the row after its last. */
export function runsWithin({ position }: Series, [low, high]: FreeRange): [number, number][] {
  const runs: [number, number][] = [];
  for (let from = 0, k = 0; k <= position.length; k++) {
    if (position[k] > low && position[k] < high) continue;
    if (k > from) runs.push([from, k]);
    from = k + 1;
  }
  return runs;
}

/** The pieces of the stretches in which the ball is within `range`. */
export function leaveOutEnds(stretches: readonly Series[], range: FreeRange): Series[] {
  return stretches.flatMap((series) => runsWithin(series, range).map((run) => sliceSeries(series, ...run)));
}
