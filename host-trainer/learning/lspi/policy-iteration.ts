import { TrainingError } from "../../errors.js";
import { greedyPolicy } from "./features.js";
import { evaluatePolicy, type Experience } from "./lstdq.js";

export interface Learned {
  /** The `L` of `u = −L · y`. */
  policy: number[];
  /** The Q-function's weights: the start, then one row an iteration. */
  weights: number[][];
}

const MAX_ITERATIONS = 200;
/** Iteration ends when `‖Δw‖₂` is this small, */
const TOLERANCE = 1e-6;
/** or, for weights so large that rounding alone moves them further, this small a part of `‖w‖₂`. */
const ROUNDING = 1e-10;

function iterate(experience: Experience, discount: number, weights: number[][]): void {
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const last = weights[weights.length - 1];
    const next = evaluatePolicy(experience, greedyPolicy(last, experience.size), discount);
    if (!next.every(Number.isFinite)) break;
    weights.push(next);
    const change = Math.hypot(...next.map((weight, i) => weight - last[i]));
    if (change <= Math.max(TOLERANCE, ROUNDING * Math.hypot(...next))) return;
  }
  throw new TrainingError(
    `policy iteration does not converge within ${MAX_ITERATIONS} iterations at a discount of ${discount}. ` +
      "Lower --gamma, record longer, or use --method auto.",
  );
}

/**
 * Least-squares policy iteration: LSTDQ, then the greedy policy, until the weights settle. It does so at each
 * of `discounts` in turn, from the weights that the one before left. The first starts from `start`, or all ones.
 */
export function iteratePolicy(
  experience: Experience,
  discounts: readonly number[],
  start?: number[],
): Learned {
  const weights = [start ?? new Array<number>(experience.cost.rows).fill(1)];
  for (const discount of discounts) iterate(experience, discount, weights);
  return { policy: greedyPolicy(weights[weights.length - 1], experience.size), weights };
}
