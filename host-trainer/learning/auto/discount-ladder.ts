import { CholeskyDecomposition } from "ml-matrix";
import { greedyPolicy, quadraticForm } from "../lspi/features.js";
import { evaluatePolicy, type Experience } from "../lspi/lstdq.js";
import { allOnes, iteratePolicy, type Learned } from "../lspi/policy-iteration.js";

/** Each rung leaves this share of the distance from the discount to 1. */
const RUNG = 0.3;
const MAX_HALVINGS = 8;
const MAX_RUNGS = 60;
/** `[u, s, v, α, ω]` */
const COMMAND_AND_STATE = 5;

/** LSTDQ solves for a Q-function even where the true one is infinite, but then that solution is not positive. */
function hasFiniteCost(experience: Experience, weights: readonly number[], discount: number): boolean {
  const evaluated = evaluatePolicy(experience, greedyPolicy(weights, experience.size), discount);
  const last = COMMAND_AND_STATE - 1;
  const form = quadraticForm(evaluated, experience.size + 1).subMatrix(0, last, 0, last);
  // Directions that cost nothing at a small discount must not count as negative.
  const slack = 1e-9 * form.trace();
  for (let i = 0; i <= last; i++) form.set(i, i, form.get(i, i) + slack);
  return evaluated.every(Number.isFinite) && new CholeskyDecomposition(form).isPositiveDefinite();
}

function nextDiscount(experience: Experience, weights: number[], discount: number, target: number): number {
  let next = Math.min(target, 1 - RUNG * (1 - discount));
  for (let i = 0; next > discount && i < MAX_HALVINGS && !hasFiniteCost(experience, weights, next); i++) {
    next = (discount + next) / 2;
  }
  return next;
}

/** A policy, and the discount at which it is the optimum. */
export interface Rung extends Learned {
  discount: number;
}

/**
 * Policy iteration with the discount raised in steps to `target`: from an earlier result, or from all ones.
 *
 * Policy iteration finds the optimum only from a policy whose discounted cost is finite. At a discount of 0 every
 * policy's is, and each step is made small enough for the policy before it.
 */
export function climbDiscount(experience: Experience, target: number, from?: Rung): Rung {
  const weights = [from?.weights.at(-1) ?? allOnes(experience)];
  let discount = Math.min(target, from?.discount ?? 0);
  if (from) discount = nextDiscount(experience, weights[0], discount, target);
  for (let rung = 1; ; rung++) {
    const learned = iteratePolicy(experience, discount, weights[weights.length - 1]);
    weights.push(...learned.weights.slice(1));
    if (discount === target) return { policy: learned.policy, weights, discount };
    discount =
      rung < MAX_RUNGS ? nextDiscount(experience, weights[weights.length - 1], discount, target) : target;
  }
}
