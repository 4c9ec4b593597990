import { CholeskyDecomposition, Matrix } from "ml-matrix";

/** Sums `left · rightᵀ` over samples, so that memory does not grow with their number. */
export class Moments {
  readonly #sums: Float64Array;

  constructor(
    readonly rows: number,
    readonly columns = rows,
  ) {
    this.#sums = new Float64Array(rows * columns);
  }

  add(left: Float64Array, right: Float64Array): void {
    const sums = this.#sums;
    const { rows, columns } = this;
    for (let i = 0, at = 0; i < rows; i++) {
      const factor = left[i];
      for (let j = 0; j < columns; j++) sums[at++] += factor * right[j];
    }
  }

  /** Adds `sample · sampleᵀ` at half the cost. Read the result with `toSymmetric`. */
  addSquare(sample: Float64Array): void {
    const sums = this.#sums;
    const size = this.rows;
    for (let i = 0; i < size; i++) {
      const factor = sample[i];
      for (let j = 0, at = i * size; j <= i; j++) sums[at++] += factor * sample[j];
    }
  }

  toMatrix(): Matrix {
    return Matrix.from1DArray(this.rows, this.columns, this.#sums);
  }

  toSymmetric(): Matrix {
    const matrix = this.toMatrix();
    for (let i = 0; i < this.rows; i++) for (let j = 0; j < i; j++) matrix.set(j, i, matrix.get(i, j));
    return matrix;
  }
}

export interface NormalSolution {
  solution: Matrix;
  /** The smallest share of any regressor that the ones before it leave unexplained: 0 if the rank is deficient. */
  independence: number;
}

/**
 * Solves `gram · solution = right` with the regressors scaled to equal size. `ridge`, relative to that size,
 * settles directions that the data leaves open at zero.
 */
export function solveNormal(gram: Matrix, right: Matrix, ridge: number): NormalSolution {
  const scale = gram.diag().map((square) => (square > 0 ? square ** -0.5 : 0));
  const scaled = gram.clone();
  scale.forEach((rowScale, i) => {
    for (let j = 0; j <= i; j++) {
      const value = gram.get(i, j) * rowScale * scale[j] + (i === j ? ridge : 0);
      scaled.set(i, j, value).set(j, i, value);
    }
  });
  const cholesky = new CholeskyDecomposition(scaled);
  if (!cholesky.isPositiveDefinite()) {
    return { solution: Matrix.zeros(right.rows, right.columns), independence: 0 };
  }
  return {
    solution: cholesky.solve(right.clone().mulColumnVector(scale)).mulColumnVector(scale),
    independence: Math.min(...cholesky.lowerTriangularMatrix.diag()) ** 2,
  };
}

const RIDGE = 1e-11;

/** Least-squares coefficients from the moments of `[…regressors, target]`. */
export function regress(gram: Matrix): number[] {
  const last = gram.rows - 1;
  const regressors = gram.subMatrix(0, last - 1, 0, last - 1);
  return solveNormal(regressors, gram.subMatrix(0, last - 1, last, last), RIDGE).solution.getColumn(0);
}

/** The sum of squared errors that `coefficients` leave, from the moments of `[…regressors, target]`. */
export function squaredError(gram: Matrix, coefficients: readonly number[]): number {
  const error = Matrix.columnVector([...coefficients, -1]);
  return Math.max(0, error.dot(gram.mmul(error)));
}

/** The squared error left by the best fit on all regressors from `first` on. */
export function squaredErrorFrom(gram: Matrix, first: number): number {
  const rest = gram.subMatrix(first, gram.rows - 1, first, gram.rows - 1);
  return squaredError(rest, regress(rest));
}
