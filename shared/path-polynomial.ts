import type { AxisGains } from "./gains.js";
import { dot } from "./numbers.js";

/**
 * The weighted least-squares polynomial through the path ahead, as a matrix (order × horizon):
 * `p = matrix · [r[k], …, r[k + horizon − 1]]`, highest power first, with time in s and weights `beta ** i`.
 * Order 1 is setpoint control, `p = [r[k]]`, and has one column.
 */
export function polynomialMatrix(order: number, horizon: number, beta: number, dt: number): number[][] {
  if (order === 1) return [[1]];
  const times = Array.from({ length: horizon }, (_, i) => i * dt);
  const basis = Array.from({ length: order }, (_, row) => times.map((t) => t ** (order - 1 - row)));
  const matrix = basis.map((row) => row.map((value, i) => value * beta ** i));

  // Gauss–Jordan on the normal equations, until matrix · basisᵀ = I. They are positive definite: no pivoting.
  for (let pivot = 0; pivot < order; pivot++) {
    const scale = dot(matrix[pivot], basis[pivot]);
    matrix[pivot] = matrix[pivot].map((value) => value / scale);
    for (let row = 0; row < order; row++) {
      const factor = row === pivot ? 0 : dot(matrix[row], basis[pivot]);
      matrix[row] = matrix[row].map((value, i) => value - factor * matrix[pivot][i]);
    }
  }
  return matrix;
}

/** The reference gains folded through the polynomial: `reference·p = weights·[r[k], r[k + 1], …]`. */
export function previewWeights({ reference, horizon, beta }: AxisGains, dt: number): number[] {
  const matrix = polynomialMatrix(reference.length, horizon, beta, dt);
  return matrix[0].map((_, i) => matrix.reduce((sum, row, power) => sum + row[i] * reference[power], 0));
}
