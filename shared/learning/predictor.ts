import { dot } from "../numbers.js";
import type { Stage } from "./job.js";
import { advanceFilters, CONSTANT, DIRECTION, type Layout, STATE, steadyGain } from "./layout.js";
import type { TransitionMoments } from "./moments.js";
import type { Regression } from "./regression.js";

/** The least-squares map from the features of one step to the change in each output (Θ). It assumes no physics. */
export class Predictor {
  readonly layout: Layout;
  /** outputs × features */
  readonly weights: readonly Float64Array[];

  constructor(layout: Layout) {
    this.layout = layout;
    this.weights = Array.from({ length: layout.outputs }, () => new Float64Array(layout.size));
  }

  /** Fits it to moments that have at least its filters. */
  fitting(regression: Regression, moments: TransitionMoments): Stage[] {
    return this.weights.flatMap((row, output) => [
      regression.factoring(moments, output),
      regression.solving(moments, moments.layout.size + output, row),
    ]);
  }

  /** Writes the state one step after `z` into `next`, which is another array: `ξ′ = F z`. */
  advance(z: Float64Array, next: Float64Array): void {
    for (let output = 0; output < this.weights.length; output++)
      next[STATE + output] = z[STATE + output] + dot(this.weights[output], z);
    advanceFilters(this.layout, z, next);
  }

  /** How much an output changes in a step for each unit of a signal that stands still. */
  steady(output: number, signal: number): number {
    return steadyGain(this.layout, this.weights[output], signal);
  }

  /** The angle and the command at which a ball in the middle stays there. */
  rest(): [number, number] {
    const [ball, plate] = this.weights;
    if (this.layout.outputs === 1) return [0, -ball[CONSTANT] / this.steady(0, 1)];
    const [a, b, c, d] = [this.steady(0, 1), this.steady(0, 2), this.steady(1, 1), this.steady(1, 2)];
    const determinant = a * d - b * c;
    return [
      (b * plate[CONSTANT] - d * ball[CONSTANT]) / determinant,
      (c * ball[CONSTANT] - a * plate[CONSTANT]) / determinant,
    ];
  }

  /** The tilt that makes up for the ball's rolling toward positive positions, in rad. */
  friction(): number {
    return -this.weights[0][DIRECTION] / this.steady(0, 1);
  }
}
