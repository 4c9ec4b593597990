// Near the ends of a short tube, the ball bounces and its sensor may go wrong. The rows between them still show it roll.
import type { Series } from "../../logs/log.js";
import { fitBallRoughly, isLongEnough } from "../model/ball-fit.js";
import { DIFFERENCE_ROWS, leadInRows } from "../model/lead-in.js";
import { least } from "../numerics/minimise.js";
import { ballRange, type FreeRange, runsWithin } from "../rows/rim.js";
import { countRows, excerpt, sliceSeries } from "../rows/stretches.js";

/** The shares of the ball's range that may be given up at an end. */
const SHARES = [0, 0.08, 0.16, 0.25, 0.35];
/** In s: the fit needs this much of free rolling. */
const LEAST_ROLLING = 6;
/** Of two ranges that do about as well, the wider is taken. */
const SHARE_PRICE = 2;

/** What is left of the ball's range once these shares of it are given up at its ends. */
export function withoutEnds([low, high]: readonly number[], lowShare: number, highShare: number): FreeRange {
  return [
    lowShare > 0 ? low + lowShare * (high - low) : -Infinity,
    highShare > 0 ? high - highShare * (high - low) : Infinity,
  ];
}

/** The pieces within `range`. A bounce does not change the tilt, so its rows serve as the next piece's lead-in. */
export function freeFlights(ballRows: readonly Series[], range: FreeRange, dt: number): Series[] {
  const leadIn = leadInRows(dt) - DIFFERENCE_ROWS;
  return ballRows
    .flatMap((series) =>
      runsWithin(series, range).map(([from, to]) => sliceSeries(series, Math.max(0, from - leadIn), to)),
    )
    .filter((series) => isLongEnough(series, dt));
}

/**
 * The range whose rows fix the ball's gain most closely, or nothing if that is all of them. Leaving out sound rows
 * can only make the gain less certain, so this leaves out only rows that are not.
 */
export function findFreeRange(
  ballRows: readonly Series[],
  dt: number,
  servo: boolean,
): FreeRange | undefined {
  const rows = excerpt(ballRows);
  const range = ballRange(ballRows);
  const price = (lowShare: number, highShare: number): number => {
    const flights = freeFlights(rows, withoutEnds(range, lowShare, highShare), dt);
    const seconds = (countRows(flights) - flights.length * leadInRows(dt)) * dt;
    const error =
      seconds < LEAST_ROLLING ? Infinity : fitBallRoughly(flights, dt, servo).evidence.uncertainty;
    return error * (1 + SHARE_PRICE * (lowShare + highShare));
  };
  const both = least(SHARES, (share) => price(share, share));
  const lowShare = least(SHARES, (share) => price(share, both));
  const highShare = least(SHARES, (share) => price(lowShare, share));
  return lowShare + highShare > 0 ? withoutEnds(range, lowShare, highShare) : undefined;
}
