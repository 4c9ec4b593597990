import type { Series, Stretch } from "../../logs/log.js";
import { mapColumns } from "../rows/stretches.js";

/** The longest time from tilt to seen acceleration that the ball's fit looks for, in s. */
export const MAX_LAG = 0.5;
/** A longer gap, in s, may hide too much of the tilt. */
const LONGEST_GAP = 0.13;
/** A second difference reaches this many rows back. */
export const DIFFERENCE_ROWS = 2;

/** The rows at the start of a stretch whose causes lie before it. */
export function leadInRows(dt: number): number {
  return Math.ceil(MAX_LAG / dt) + DIFFERENCE_ROWS;
}

/**
 * Starts each stretch that follows a short gap with the rows before it, and a straight line across the gap. They
 * fill its lead-in, so that one damaged row does not cost the ball's fit half a second. They only stand for the
 * tilt that came before: no motion across the gap is fitted.
 */
export function withLeadIns(stretches: readonly Stretch[], dt: number): Series[] {
  const extended: Series[] = [];
  for (const stretch of stretches) {
    const { gap = Infinity } = stretch;
    const before = extended.at(-1);
    if (!before || gap * dt > LONGEST_GAP) {
      extended.push(stretch);
      continue;
    }
    const wanted = leadInRows(dt) - DIFFERENCE_ROWS;
    const longer = mapColumns(stretch, (values, name) => {
      const tail = before[name].subarray(-wanted);
      const last = tail[tail.length - 1];
      const line = Array.from({ length: gap }, (_, i) => last + ((values[0] - last) * (i + 1)) / (gap + 1));
      const leadIn = [...tail, ...line].slice(-wanted);
      const joined = new Float64Array(leadIn.length + values.length);
      joined.set(leadIn);
      joined.set(values, leadIn.length);
      return joined;
    });
    extended.push(longer);
  }
  return extended;
}
