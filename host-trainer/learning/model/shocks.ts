import type { Series } from "../../logs/log.js";
import { countRows, leaveOut } from "../stretches.js";
import { dot } from "../vectors.js";
import { whiten, type AccelerationFit } from "./acceleration-fit.js";

/** An error of this many standard deviations is no noise: a push, a bounce, a false detection. */
const SHOCK = 4.5;
/** Shocks that make up less than this share of the squared error do no harm. */
const HARMLESS_SHARE = 0.1;
const MAX_ROUNDS = 4;
/** Leaving out shocks must keep this share of the rows. */
const KEPT_SHARE = 0.6;
/** A second difference reaches this many rows back. */
const MARGIN = 2;

/** For each stretch, the rows with a shock; nothing if they are harmless. */
function findShocks(stretches: readonly Series[], fit: AccelerationFit): number[][] | undefined {
  const error = [...fit.coefficients, -1];
  const shocks = stretches.map((): number[] => []);
  let share = 0;
  whiten(fit.tables, fit.roughness, (row, stretch, k) => {
    const size = dot(error, row) / fit.noise;
    if (!(Math.abs(size) > SHOCK)) return;
    shocks[stretch].push(k + stretches[stretch].position.length - fit.tables[stretch][0].length);
    share += size ** 2 / fit.rows;
  });
  return share > HARMLESS_SHARE ? shocks : undefined;
}

/** Fits, cuts out the rows that the fit cannot explain, and fits again on pieces of at least `minRows`. */
export function fitWithoutShocks<Result extends { fit: AccelerationFit }>(
  stretches: readonly Series[],
  minRows: number,
  fitTo: (stretches: readonly Series[]) => Result,
): Result {
  let calm = stretches;
  let result = fitTo(calm);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const shocks = findShocks(calm, result.fit);
    if (!shocks) break;
    calm = calm
      .flatMap((series, i) => leaveOut(series, shocks[i], MARGIN))
      .filter(({ position }) => position.length >= minRows);
    if (countRows(calm) < KEPT_SHARE * countRows(stretches)) break;
    result = fitTo(calm);
  }
  return result;
}
