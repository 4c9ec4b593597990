import { Matrix } from "ml-matrix";
import type { AxisGains } from "../../../shared/gains.js";
import { TrainingError } from "../../errors.js";
import type { CostWeights } from "../../run.js";
import type { LinearModel } from "./linear-model.js";
import { shiftMatrix, toAxisGains, type Order, type PreviewSettings } from "../lspi/policy.js";

export interface RiccatiSettings extends CostWeights, PreviewSettings {
  /** The model's step in s (Δt). */
  dt: number;
  order: Order;
  /** γ, below 1. */
  discount: number;
}

const MAX_ITERATIONS = 100_000;
const TOLERANCE = 1e-13;

/** The dynamics and the state cost on `y = [x, p, 1]`. */
function augment(model: LinearModel, settings: RiccatiSettings): { A: Matrix; b: Matrix; Q: Matrix } {
  const states = model.b.length;
  const size = states + settings.order + 1;
  const A = Matrix.eye(size)
    .setSubMatrix(model.A, 0, 0)
    .setSubMatrix(shiftMatrix(settings.order, settings.dt), states, states);
  model.drift?.forEach((push, i) => A.set(i, size - 1, push));
  const b = Matrix.zeros(size, 1).setSubMatrix(Matrix.columnVector(model.b), 0, 0);
  const error = Matrix.eye(states, size).set(0, size - 2, -1);
  const weights = Matrix.diag(settings.Q.slice(0, states));
  return { A, b, Q: error.transpose().mmul(weights).mmul(error) };
}

/**
 * The model-based baseline: the gains that minimise `Σ γᵏ (eᵀQe + Ru²)` on a known discrete model of
 * `[s, v, α, ω]`, from the discounted Riccati equation on `[x, p, 1]`. With no `drift` the offset is zero.
 *
 * @example riccatiGains(discretise(plant, 0.04), { dt: 0.04, order: 3, discount: 0.9, horizon: 10, beta: 0.8, Q, R })
 */
export function riccatiGains(model: LinearModel, settings: RiccatiSettings): AxisGains {
  const { A, b, Q } = augment(model, settings);
  const { discount, R } = settings;
  let value = Q;
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const ahead = b.transpose().mmul(value).mul(discount);
    const policy = ahead.mmul(A).div(R + ahead.mmul(b).get(0, 0));
    const closed = Matrix.sub(A, b.mmul(policy));
    const effort = policy.transpose().mmul(policy).mul(R);
    const next = closed.transpose().mmul(value).mmul(closed).mul(discount).add(Q).add(effort);
    if (Matrix.sub(next, value).norm("frobenius") <= TOLERANCE * next.norm("frobenius")) {
      return toAxisGains(policy.getRow(0), { ...settings, offset: true });
    }
    value = next;
  }
  throw new TrainingError("The Riccati equation does not converge. Check the model, or lower the discount.");
}
