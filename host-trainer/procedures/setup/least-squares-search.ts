import { Matrix } from "ml-matrix";
import { solveNormal } from "../../learning/numerics/least-squares.js";
import type { Minimum } from "../../learning/numerics/minimise.js";
import { sum } from "../../learning/numerics/vectors.js";
import { shareThread } from "../../turns.js";

const MAX_ROUNDS = 60;
/** The step for a derivative, and the fall in the sum of squares below which the search ends. */
const NUDGE = 1e-6;
const TOLERANCE = 1e-4;

/** A Levenberg–Marquardt search for the least sum of squared residuals. Its variables should be of about size 1. */
export async function leastSquares(
  residualsAt: (point: number[]) => number[],
  start: number[],
): Promise<Minimum> {
  const visit = (point: number[]): Minimum & { residuals: number[] } => {
    const residuals = residualsAt(point);
    const value = sum(residuals.map((residual) => residual * residual));
    return { point, residuals, value: Number.isNaN(value) ? Infinity : value };
  };
  let best = visit(start);
  let damping = 1e-4;
  for (let round = 0; round < MAX_ROUNDS && Number.isFinite(best.value); round++) {
    await shareThread();
    const { point, residuals, value } = best;
    const slopes = new Matrix(
      point.map((at, i) =>
        residualsAt(point.with(i, at + NUDGE)).map((to, k) => (to - residuals[k]) / NUDGE),
      ),
    );
    const gradient = slopes.mmul(Matrix.columnVector(residuals));
    const step = solveNormal(slopes.mmul(slopes.transpose()), gradient, damping).solution.getColumn(0);
    const next = visit(point.map((at, i) => at - step[i]));
    damping *= next.value < value ? 0.1 : 10;
    if (next.value < value) best = next;
    if (Math.abs(value - next.value) < TOLERANCE) break;
  }
  return best;
}

/** The coefficients of the terms that best give the values, with a weight for each row. */
export function linearFit(terms: number[][], values: number[], weights = values.map(() => 1)): number[] {
  const rows = new Matrix(terms);
  const weighted = rows.clone().mulColumnVector(weights).transpose();
  return solveNormal(
    weighted.mmul(rows),
    weighted.mmul(Matrix.columnVector(values)),
    1e-9,
  ).solution.getColumn(0);
}
