import { Matrix } from "ml-matrix";
import { Moments, regress, squaredError, squaredErrorFrom } from "../numerics/least-squares.js";
import type { Range } from "../numerics/minimise.js";
import { movingSum, sum, tabulate } from "../numerics/vectors.js";

/*
 * Regression of a measured position's second difference on its causes.
 *
 * The error of a second difference has two parts: sensor noise, with the autocovariance σ²·[6, −4, 1], and
 * unexplained acceleration, with q·[2/3, 1/6, 0]. Filtering every column by the inverse Cholesky factor of that
 * covariance leaves the innovations of a Kalman filter. They are independent of all earlier rows, so neither the
 * noise nor the feedback that was running while the log was recorded biases the fit.
 */

/** One stretch's columns, all of one length: the regressors, then the second difference. */
export type Columns = Float64Array[];

/** The search range of `ln(q / σ²)`. */
export const ROUGHNESS: Range = { start: -4, step: 1.5, low: -16, high: 6 };

const FOLDS = 4;

export interface AccelerationFit {
  tables: readonly Columns[];
  roughness: number;
  coefficients: number[];
  rows: number;
  /** −2 ln(likelihood), up to a constant. */
  deviance: number;
  /** σ, in the position's unit. */
  noise: number;
  /** √q, in the position's unit. */
  disturbance: number;
  /** The whitened moments of consecutive parts of the log. */
  folds: Matrix[];
}

/** How well the first regressor, the cause in question, accounts for the acceleration. */
export interface Evidence {
  /** The share of the acceleration that it predicts in parts of the log that the fit did not see. */
  heldOutFit: number;
  /** The standard error of its effect, as a share of it. */
  uncertainty: number;
}

const MIN_HELD_OUT_FIT = 0.03;
export const MAX_EVIDENT_UNCERTAINTY = 0.2;

/** Whether an effect is too strong to be chance. */
export function isEvident({ heldOutFit, uncertainty }: Evidence): boolean {
  return heldOutFit >= MIN_HELD_OUT_FIT && uncertainty <= MAX_EVIDENT_UNCERTAINTY;
}

export function secondDifference(values: Float64Array, first: number): Float64Array {
  return column(values.length, first, (k) => values[k] - 2 * values[k - 1] + values[k - 2]);
}

/** `[value(first), …, value(length − 1)]` */
export function column(length: number, first: number, value: (row: number) => number): Float64Array {
  const values = new Float64Array(Math.max(0, length - first));
  for (let i = 0; i < values.length; i++) values[i] = value(first + i);
  return values;
}

/**
 * Turns a column of second differences, or of their causes, into that of the sums of `stride` rows at a time.
 * Entry `i` covers rows `i · stride` up to `(i + 3) · stride − 2`.
 */
export function coarsen(values: Float64Array, stride: number): Float64Array {
  if (stride === 1) return values;
  return movingSum(movingSum(movingSum(values, stride, 1), stride, 1), stride, stride);
}

/** The mean sign of the velocity around row `k − 1`, from the travel over `span` rows before it and after it. */
export function direction(values: Float64Array, first: number, span: number): Float64Array {
  return column(values.length, first, (k) => {
    const before = values[k - 1] - values[Math.max(0, k - 1 - span)];
    const after = values[Math.min(values.length - 1, k - 1 + span)] - values[k - 1];
    return (before + after) / (Math.abs(before) + Math.abs(after) || 1);
  });
}

function total(folds: readonly Matrix[]): Matrix {
  return folds.reduce((all, fold) => Matrix.add(all, fold));
}

/**
 * Visits every row after the filter, with `roughness = ln(q / σ²)`. The row's array is reused. Returns the
 * logarithm of the covariance's determinant.
 */
export function whiten(
  tables: readonly Columns[],
  roughness: number,
  visit: (row: Float64Array, stretch: number, k: number) => void,
): number {
  const q = Math.exp(roughness);
  let logDeterminant = 0;
  tables.forEach((table, stretch) => {
    let [now, last, older] = tabulate(3, () => new Float64Array(table.length));
    // The factor's row is [far, near, pivot]. Infinite pivots before the start make its first rows shorter.
    let [near, pivot, lastPivot] = [0, Infinity, Infinity];
    for (let k = 0; k < table[0].length; k++) {
      const far = 1 / lastPivot;
      near = (q / 6 - 4 - far * near) / pivot;
      lastPivot = pivot;
      pivot = Math.sqrt((2 * q) / 3 + 6 - near * near - far * far);
      const spare = older;
      older = last;
      last = now;
      now = spare;
      for (let j = 0; j < now.length; j++) now[j] = (table[j][k] - near * last[j] - far * older[j]) / pivot;
      visit(now, stretch, k);
      logDeterminant += 2 * Math.log(pivot);
    }
  });
  return logDeterminant;
}

/** Generalised least squares. `tables` must not be empty. */
export function fitAcceleration(tables: readonly Columns[], roughness: number): AccelerationFit {
  const rows = sum(tables.map((table) => table[0].length));
  const moments = tabulate(FOLDS, () => new Moments(tables[0].length));
  let seen = 0;
  const logDeterminant = whiten(tables, roughness, (row) => {
    moments[Math.floor((FOLDS * seen++) / rows)].addSquare(row);
  });
  const folds = moments.map((fold) => fold.toSymmetric());
  const gram = total(folds);
  const coefficients = regress(gram);
  const variance = squaredError(gram, coefficients) / rows;
  return {
    tables,
    roughness,
    coefficients,
    rows,
    deviance: rows * Math.log(variance + Number.MIN_VALUE) + logDeterminant,
    noise: Math.sqrt(variance),
    disturbance: Math.sqrt(Math.exp(roughness) * variance),
    folds,
  };
}

/** Weighs the first regressor against a fit without it, leaving out each part of the log in turn. */
export function weighEvidence({ folds, rows, coefficients }: AccelerationFit): Evidence {
  const gram = total(folds);
  const last = gram.rows - 1;
  const rest = (moments: Matrix): Matrix => moments.subMatrix(1, last, 1, last);
  const heldOutError = (select: (moments: Matrix) => Matrix): number =>
    sum(folds.map((fold) => squaredError(select(fold), regress(select(Matrix.sub(gram, fold))))));
  const without = heldOutError(rest);
  const error = squaredError(gram, coefficients);
  const explained = squaredErrorFrom(gram, 1) - error;
  return {
    heldOutFit: without > 0 ? 1 - heldOutError((moments) => moments) / without : 0,
    uncertainty: explained > 0 ? Math.sqrt(error / rows / explained) : Infinity,
  };
}
