import { LuDecomposition, Matrix } from "ml-matrix";
import { TrainingError } from "../../errors.js";
import { Moments, solveNormal } from "../numerics/least-squares.js";
import { weightCount, underPolicy, writeFeatures } from "./features.js";

/** One step of experience. `state` and `next` are `y = [x, p, 1]`, before and after. */
export interface Transition {
  command: number;
  state: readonly number[];
  next: readonly number[];
  cost: number;
}

/**
 * All that LSTDQ needs of the transitions, whatever the policy and the discount. With Φ the features of
 * `[u, y]` and Ψ those of the next `y`, one row a transition:
 */
export interface Experience {
  /** The length of `y`. */
  size: number;
  /** `(ΦᵀΦ)⁻¹ Φᵀc`, weights × 1 */
  cost: Matrix;
  /** `(ΦᵀΦ)⁻¹ ΦᵀΨ`, weights × features of `y` */
  successor: Matrix;
}

/** Below this, a feature is a combination of the others up to rounding. */
const MIN_INDEPENDENCE = 1e-12;

/** Reduces transitions, whose `y` has `size` entries, in one pass. */
export function gatherExperience(transitions: Iterable<Transition>, size: number): Experience {
  const features = new Float64Array(weightCount(size + 1));
  const [z, nextY] = [new Float64Array(size + 1), new Float64Array(size)];
  const last = weightCount(size);
  const outcome = new Float64Array(last + 1);
  const gram = new Moments(features.length);
  const cross = new Moments(features.length, outcome.length);
  for (const { command, state, next, cost } of transitions) {
    z[0] = command;
    z.set(state, 1);
    writeFeatures(z, features);
    nextY.set(next);
    writeFeatures(nextY, outcome);
    outcome[last] = cost;
    gram.addSquare(features);
    cross.add(features, outcome);
  }
  const { solution, independence } = solveNormal(gram.toSymmetric(), cross.toMatrix(), 0);
  if (!(independence > MIN_INDEPENDENCE)) {
    throw new TrainingError(
      `the log does not determine the Q-function's ${features.length} weights (the problem is rank-deficient). ` +
        "Record longer, with random shaking added to the command.",
      { code: "unfit-log" },
    );
  }
  return {
    size,
    cost: solution.getColumnVector(last),
    successor: solution.subMatrix(0, solution.rows - 1, 0, last - 1),
  };
}

/** The weights of the Q-function of `u = −policy · y`: the fixed point `Φᵀ(Φ − γΦ′) w = Φᵀc`. */
export function evaluatePolicy(
  experience: Experience,
  policy: readonly number[],
  discount: number,
): number[] {
  const { cost, successor } = experience;
  const system = Matrix.eye(cost.rows).sub(successor.mmul(underPolicy(policy)).mul(discount));
  const factors = new LuDecomposition(system);
  return factors.isSingular() ? cost.getColumn(0).fill(NaN) : factors.solve(cost).getColumn(0);
}
