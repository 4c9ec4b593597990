import type { AxisGains } from "./gains.js";
import { dot } from "./numbers.js";

/**
 * The weighted least-squares fit of a polynomial to the path ahead, as a matrix (order × horizon):
 * `p = fit · [r[k], …, r[k + horizon − 1]]`, highest power first, with time in s and weights `beta ** i`.
 * Order 1 is setpoint control, `p = [r[k]]`, and has one column.
 */
export function fitMatrix(order: number, horizon: number, beta: number, dt: number): number[][] {
  if (order === 1) return [[1]];
  const times = Array.from({ length: horizon }, (_, i) => i * dt);
  const basis = Array.from({ length: order }, (_, row) => times.map((t) => t ** (order - 1 - row)));
  const fit = basis.map((row) => row.map((value, i) => value * beta ** i));

  // Gauss–Jordan on the normal equations, until fit · basisᵀ = I. They are positive definite: no pivoting.
  for (let pivot = 0; pivot < order; pivot++) {
    const scale = dot(fit[pivot], basis[pivot]);
    fit[pivot] = fit[pivot].map((value) => value / scale);
    for (let row = 0; row < order; row++) {
      const factor = row === pivot ? 0 : dot(fit[row], basis[pivot]);
      fit[row] = fit[row].map((value, i) => value - factor * fit[pivot][i]);
    }
  }
  return fit;
}

/** The reference gains folded through the fit: `reference·p = weights·[r[k], r[k + 1], …]`. */
export function previewWeights({ reference, horizon, beta }: AxisGains, dt: number): number[] {
  const fit = fitMatrix(reference.length, horizon, beta, dt);
  return fit[0].map((_, i) => fit.reduce((sum, row, power) => sum + row[i] * reference[power], 0));
}
