import type { Series } from "../../logs/log.js";
import { countRows, leaveOut } from "../rows/stretches.js";
import { dot } from "../numerics/vectors.js";
import { whiten, type AccelerationFit } from "./acceleration-fit.js";

/** An error of this many standard deviations is no noise: a push, a bounce, a false detection. */
const SHOCK = 4.5;
/** Shocks that make up less than this share of the squared error do no harm. */
const HARMLESS_SHARE = 0.1;
const MAX_ROUNDS = 4;
/** Leaving out shocks must keep this share of the rows. */
const KEPT_SHARE = 0.6;

/** Entry `k` of a stretch's table stands for the stretch's rows around `first + k · stride`. */
export interface RowSpacing {
  first: number;
  stride: number;
}

/** For each stretch, the rows with a shock; nothing if they are harmless. */
function findShocks(
  stretches: readonly Series[],
  fit: AccelerationFit,
  { first, stride }: RowSpacing,
): number[][] | undefined {
  const error = [...fit.coefficients, -1];
  const shocks = stretches.map((): number[] => []);
  let share = 0;
  whiten(fit.tables, fit.roughness, (row, stretch, k) => {
    const size = dot(error, row) / fit.noise;
    if (!(Math.abs(size) > SHOCK)) return;
    shocks[stretch].push(first + (k + 1) * stride - 1);
    share += size ** 2 / fit.rows;
  });
  return share > HARMLESS_SHARE ? shocks : undefined;
}

/** Fits, cuts out the rows that the fit cannot explain, and fits again. */
export function fitWithoutShocks<Result extends { fit: AccelerationFit }>(
  stretches: readonly Series[],
  layout: RowSpacing,
  fitTo: (stretches: readonly Series[]) => Result,
): Result {
  let calm = stretches;
  let result = fitTo(calm);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const shocks = findShocks(calm, result.fit, layout);
    if (!shocks) break;
    calm = calm
      .flatMap((series, i) => leaveOut(series, shocks[i], 2 * layout.stride))
      .filter(({ position }) => position.length >= layout.first + 3 * layout.stride);
    if (countRows(calm) < KEPT_SHARE * countRows(stretches)) break;
    result = fitTo(calm);
  }
  return result;
}
