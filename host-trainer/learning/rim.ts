import type { Series } from "../logs/log.js";
import { countRows, sliceSeries } from "./stretches.js";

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

/** A rim is an end of the ball's range where it comes to rest. The plate's size need not be known. */
function findRims(stretches: readonly Series[], dt: number): Test[] {
  const sorted = new Float64Array(countRows(stretches));
  let filled = 0;
  for (const { position } of stretches) {
    sorted.set(position, filled);
    filled += position.length;
  }
  sorted.sort();
  const strays = Math.floor(STRAY_SHARE * sorted.length);
  const [low, high] = [sorted[strays], sorted[sorted.length - 1 - strays]];
  const band = BAND * (high - low);
  const ends: Test[] = [(position) => position <= low + band, (position) => position >= high - band];
  return ends.filter((isThere) => longestStay(stretches, isThere) * dt >= REST);
}

function splitAtRims(series: Series, rims: readonly Test[], margin: number): Series[] {
  const pieces: Series[] = [];
  let from = 0;
  series.position.forEach((position, k) => {
    if (!rims.some((isThere) => isThere(position))) return;
    if (k - margin > from) pieces.push(sliceSeries(series, from, k - margin));
    from = k + margin + 1;
  });
  if (from < series.position.length) pieces.push(sliceSeries(series, from, series.position.length));
  return pieces;
}

/** The stretches of one axis without the rows in which the ball lies at, or hits, that axis's rim. */
export function leaveOutRim(stretches: readonly Series[], dt: number): Series[] {
  const rims = findRims(stretches, dt);
  return stretches.flatMap((series) => splitAtRims(series, rims, Math.ceil(IMPACT / dt)));
}
