import { Matrix } from "ml-matrix";

/** `x′ = A x + b u + drift`: a derivative if the model is continuous, the next state if it is discrete. */
export interface LinearModel {
  /** n × n */
  A: number[][];
  /** n */
  b: number[];
  /** n; a constant push, such as an unbalanced plate's. Zero if absent. */
  drift?: number[];
}

const TAYLOR_TERMS = 10;

/** The matrix exponential, by scaling and squaring. */
function exponential(matrix: Matrix): Matrix {
  const squarings = Math.max(0, Math.ceil(Math.log2(4 * matrix.norm("frobenius"))));
  const small = Matrix.div(matrix, 2 ** squarings);
  let term = Matrix.eye(matrix.rows);
  let sum = term.clone();
  for (let power = 1; power <= TAYLOR_TERMS; power++) {
    term = term.mmul(small).div(power);
    sum.add(term);
  }
  for (let i = 0; i < squarings; i++) sum = sum.mmul(sum);
  return sum;
}

/** The exact discrete form of a continuous model whose command is held for `dt` seconds. */
export function discretise({ A, b, drift }: LinearModel, dt: number): Required<LinearModel> {
  const size = b.length;
  const top = A.map((row, i) => [...row, b[i], drift?.[i] ?? 0]);
  const held = Matrix.zeros(size + 2, size + 2).setSubMatrix(top, 0, 0);
  const rows = exponential(held.mul(dt)).to2DArray().slice(0, size);
  return {
    A: rows.map((row) => row.slice(0, size)),
    b: rows.map((row) => row[size]),
    drift: rows.map((row) => row[size + 1]),
  };
}
