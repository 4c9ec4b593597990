import { Matrix } from "ml-matrix";

/** How many weights a quadratic form on `size` variables has. */
export function weightCount(size: number): number {
  return (size * (size + 1)) / 2;
}

/**
 * Writes the features φ(z) with `zᵀHz = w · φ(z)`, where `w` is the upper triangle of `H`, row by row.
 * Products of two different variables carry the factor 2.
 */
export function writeFeatures(z: ArrayLike<number>, features: Float64Array): void {
  for (let i = 0, at = 0; i < z.length; i++) {
    features[at++] = z[i] * z[i];
    for (let j = i + 1; j < z.length; j++) features[at++] = 2 * z[i] * z[j];
  }
}

/** The `H` that has these weights, for a `z` of `size` entries. */
export function quadraticForm(weights: readonly number[], size: number): Matrix {
  const form = new Matrix(size, size);
  for (let i = 0, at = 0; i < size; i++) {
    for (let j = i; j < size; j++, at++) form.set(i, j, weights[at]).set(j, i, weights[at]);
  }
  return form;
}

/** The greedy policy `L = H_u,rest / h_uu` of a Q-function on `z = [u, y]`, where `y` has `size` entries. */
export function greedyPolicy(weights: readonly number[], size: number): number[] {
  return weights.slice(1, size + 1).map((weight) => weight / weights[0]);
}

/** The matrix that turns the weights of `Q(u, y)` into those of `Q(−L·y, y)`, a quadratic form on `y` alone. */
export function underPolicy(policy: readonly number[]): Matrix {
  const size = policy.length;
  const map = Matrix.zeros(weightCount(size), weightCount(size + 1));
  for (let i = 0, row = 0; i < size; i++) {
    for (let j = i; j < size; j++, row++) {
      // Entry (i, j) is h_uu·Lᵢ·Lⱼ − H_ui·Lⱼ − H_uj·Lᵢ + Hᵢⱼ.
      map.set(row, 0, policy[i] * policy[j]);
      map.set(row, 1 + i, -policy[j]);
      map.set(row, 1 + j, map.get(row, 1 + j) - policy[i]);
      map.set(row, 1 + size + row, 1);
    }
  }
  return map;
}
