import { Features } from "../../../shared/learning/features.js";
import { Job } from "../../../shared/learning/job.js";
import { type Layout, layoutOf, STATE } from "../../../shared/learning/layout.js";
import { choosingMemory } from "../../../shared/learning/memory.js";
import { TransitionMoments } from "../../../shared/learning/moments.js";
import { Predictor } from "../../../shared/learning/predictor.js";
import { Regression } from "../../../shared/learning/regression.js";
import { MAX_FILTERS } from "../../../shared/full-gains.js";
import type { Series } from "../../logs/log.js";
import { quantile } from "../../logs/statistics.js";
import { leadInRows } from "../model/lead-in.js";
import { countRows } from "../rows/stretches.js";
import { dot } from "../numerics/vectors.js";

/**
 * An error this many times the size that most stay below is no noise: a push, a bounce, a false detection. The median
 * would not do, since a loop that outruns its camera has next to no error in most rows.
 */
const SHOCK = 3;
const MOST = 0.9;
/** Rows this long before and after a shock, in s, are left out with it. */
const BEFORE_SHOCK = 0.08;
const AFTER_SHOCK = 0.32;
/** The longest memory takes this long to fill. A stretch gives up at most this share of its rows for that. */
const FILLING_SECONDS = 1.6;
const FILLING_SHARE = 0.1;
const REFITS = 2;
/** Leaving out shocks must keep this share of the rows. */
const KEPT_SHARE = 0.6;

/** A predictor, and the transitions that it was fitted to. */
export interface Fitted {
  predictor: Predictor;
  /** With the longest memory. */
  moments: TransitionMoments;
  /** The same, of the first and the second half of the rows. */
  halves: TransitionMoments[];
}

/** Visits each transition after its stretch's lead-in. `row` counts through all stretches. */
function eachTransition(
  stretches: readonly Series[],
  layout: Layout,
  visit: (z: Float64Array, position: number, angle: number, row: number) => void,
): void {
  const features = new Features(layout);
  let start = 0;
  for (const { position, angle, command } of stretches) {
    const first = Math.max(
      leadInRows(layout.dt),
      Math.min(FILLING_SECONDS / layout.dt, FILLING_SHARE * position.length),
    );
    features.reset(position[0], angle[0], command[0]);
    for (let k = 1; k < position.length; k++) {
      if (k >= first) visit(features.z, position[k], angle[k], start + k);
      features.advance(position[k], angle[k], command[k]);
    }
    start += position.length;
  }
}

/** The moments of the first and the second half of the transitions, without the rows marked in `leftOut`. */
function gatherHalves(
  stretches: readonly Series[],
  layout: Layout,
  leftOut?: Uint8Array,
): TransitionMoments[] {
  const halves = [new TransitionMoments(layout), new TransitionMoments(layout)];
  const middle = countRows(stretches) / 2;
  eachTransition(stretches, layout, (z, position, angle, row) => {
    if (!leftOut?.[row]) halves[Number(row >= middle)].add(z, position, angle);
  });
  return halves;
}

/** Fits the predictor whose memory is as long as pays. */
function fitHalves(halves: TransitionMoments[]): Fitted {
  const { layout } = halves[0];
  const { dt, outputs, size } = layout;
  const moments = new TransitionMoments(layout).merge(halves[0]).merge(halves[1]);
  const regression = new Regression(size);
  let { filters } = layout;
  new Job(choosingMemory(regression, moments, (chosen) => (filters = chosen))).finish();
  const predictor = new Predictor(layoutOf(dt, outputs, filters));
  new Job(predictor.fitting(new Regression(predictor.layout.size), moments)).finish();
  return { predictor, moments, halves };
}

/** Marks the rows around each that the predictor cannot explain. */
function findShocks(stretches: readonly Series[], { layout, weights }: Predictor): Uint8Array {
  const rows = countRows(stretches);
  const errors = new Float64Array(rows).fill(NaN);
  eachTransition(stretches, layout, (z, position, _, row) => {
    errors[row] = Math.abs(position - z[STATE] - dot(weights[0], z));
  });
  const bound = SHOCK * quantile(errors, MOST);
  const [before, after] = [BEFORE_SHOCK, AFTER_SHOCK].map((seconds) => Math.ceil(seconds / layout.dt));
  const marks = new Uint8Array(rows);
  errors.forEach((error, row) => {
    if (error > bound) marks.fill(1, Math.max(0, row - before), row + after + 1);
  });
  return marks;
}

/** Fits a predictor to every transition. The stretches come from `ballStretches`. */
export function fitTransitions(stretches: readonly Series[], dt: number, servo: boolean): Fitted {
  return fitHalves(gatherHalves(stretches, layoutOf(dt, servo ? 1 : 2, MAX_FILTERS)));
}

/** The same, without pushes and bounces. */
export function fitCalmTransitions(stretches: readonly Series[], dt: number, servo: boolean): Fitted {
  let fitted = fitTransitions(stretches, dt, servo);
  const { rows, layout } = fitted.moments;
  for (let round = 0; round < REFITS; round++) {
    const shocks = findShocks(stretches, fitted.predictor);
    if (!shocks.includes(1)) break;
    const halves = gatherHalves(stretches, layout, shocks);
    if (halves[0].rows + halves[1].rows < KEPT_SHARE * rows) break;
    fitted = fitHalves(halves);
  }
  return fitted;
}
