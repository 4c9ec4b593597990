import { Random } from "../../../shared/random.js";
import { stepCost, type CostWeights } from "../../run.js";
import { weightCount } from "../lspi/features.js";
import { gatherExperience, type Experience, type Transition } from "../lspi/lstdq.js";
import { stepModel, type AxisModel } from "../model/axis-model.js";
import { shiftMatrix, type PolicyShape } from "../lspi/policy.js";
import { dot, tabulate } from "../numerics/vectors.js";

const SEED = 2;
const TRANSITIONS_PER_WEIGHT = 2;

/**
 * Transitions of the true state `[s, v, α, ω]`, free of noise and delay, as the fitted model predicts them. They
 * hold no scatter, so any spread of states gives the same Q-function, and a few are enough.
 */
export function predictedExperience(
  model: AxisModel,
  { order, offset }: PolicyShape,
  cost: CostWeights,
): Experience {
  const { A, b, drift } = stepModel(model);
  const shift = shiftMatrix(order, model.dt);
  const constant = offset ? [1] : [];
  const size = b.length + order + constant.length;
  const random = new Random(SEED);
  const transitions = tabulate(TRANSITIONS_PER_WEIGHT * weightCount(size + 1), (): Transition => {
    const command = random.normal();
    const x = b.map(() => random.normal());
    const p = shift.map(() => random.normal());
    const nextX = A.map((row, i) => dot(row, x) + b[i] * command + (offset ? drift[i] : 0));
    return {
      command,
      state: [...x, ...p, ...constant],
      next: [...nextX, ...shift.map((row) => dot(row, p)), ...constant],
      cost: stepCost(cost, x, p[order - 1], command),
    };
  });
  return gatherExperience(transitions, size);
}
