import { option } from "../../controls.js";
import { TrainingError } from "../../errors.js";
import { rounded } from "../../rounding.js";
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
/** or when it stops shrinking below this part of `‖w‖₂`: rounding alone moves large weights further than that. */
const ROUNDING = 1e-7;

/** The weights from which the paper starts. */
export function allOnes(experience: Experience): number[] {
  return new Array<number>(experience.cost.rows).fill(1);
}

/** Least-squares policy iteration: LSTDQ, then the greedy policy, from the weights `start` until they settle. */
export function iteratePolicy(experience: Experience, discount: number, start: number[]): Learned {
  const weights = [start];
  let policy = greedyPolicy(start, experience.size);
  let lastChange = Infinity;
  for (let iteration = 0; iteration < MAX_ITERATIONS && policy.every(Number.isFinite); iteration++) {
    const next = evaluatePolicy(experience, policy, discount);
    const change = Math.hypot(...next.map((weight, i) => weight - weights[iteration][i]));
    weights.push(next);
    policy = greedyPolicy(next, experience.size);
    const settled =
      change <= TOLERANCE || (change > lastChange / 10 && change <= ROUNDING * Math.hypot(...next));
    lastChange = change;
    if (settled && policy.every(Number.isFinite)) return { policy, weights };
  }
  throw new TrainingError(
    `policy iteration does not converge within ${MAX_ITERATIONS} iterations at a discount of ` +
      `${rounded(discount, 4)}. Lower ${option("discount")}, leave the method at auto, or record longer with more shaking.`,
  );
}
