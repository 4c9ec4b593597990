import { Matrix } from "ml-matrix";
import type { CostWeights } from "../../run.js";
import type { Experience } from "../lspi/lstdq.js";
import type { Learned } from "../lspi/policy-iteration.js";
import type { AxisModel } from "../model/axis-model.js";
import { type Problem, type LearnerSettings, solvableCost } from "../problem.js";
import { climbDiscount, type Rung } from "./discount-ladder.js";
import { predictedExperience } from "./predicted-experience.js";

/** The settings that decide what LSPI minimises. */
export type PolicyObjective = Pick<LearnerSettings, "discount" | "caution" | "damping">;

/** Runs LSPI on a model's transitions for one objective after another. */
export class PolicyLearner {
  readonly #stateCost: Experience;
  /** The one-step cost is linear in its weights, so its parts are gathered once and mixed at will. */
  readonly #commandCost: Matrix;
  readonly #velocityCost: Matrix;
  #last?: { key: string; rung: Rung };

  constructor(model: AxisModel, problem: Problem) {
    const { Q, R } = solvableCost(problem, model.servo);
    const gather = (cost: CostWeights): Experience => predictedExperience(model, problem, cost);
    this.#stateCost = gather({ Q, R: 0 });
    this.#commandCost = gather({ Q: [0, 0, 0, 0], R }).cost;
    this.#velocityCost = gather({ Q: [0, 1, 0, 0], R: 0 }).cost;
  }

  /** From all ones. */
  learn(objective: PolicyObjective): Learned {
    return climbDiscount(this.#experience(objective), objective.discount);
  }

  /** The same policy, found sooner by starting from the one before. */
  relearn(objective: PolicyObjective): number[] {
    const key = [objective.discount, objective.caution, objective.damping].join();
    if (this.#last?.key !== key) {
      this.#last = {
        key,
        rung: climbDiscount(this.#experience(objective), objective.discount, this.#last?.rung),
      };
    }
    return this.#last.rung.policy;
  }

  #experience({ caution, damping }: PolicyObjective): Experience {
    const cost = Matrix.mul(this.#commandCost, caution).add(Matrix.mul(this.#velocityCost, damping));
    return { ...this.#stateCost, cost: cost.add(this.#stateCost.cost) };
  }
}
