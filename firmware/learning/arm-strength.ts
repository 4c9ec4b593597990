import { filterAt, type Layout } from "../../shared/learning/layout.js";
import { BALL_GAIN } from "../../shared/numbers.js";
import { addScaled } from "../../shared/vectors.js";

/**
 * The ball's gain as a share of that in setup. A dead arm of six leaves less than `lessened`, and so does a hollow ball
 * in place of a solid one, at 0.84. No change of ball leaves less than `least`.
 */
const STRENGTH = Object.freeze({ lessened: 0.92, least: 0.65 });
/**
 * The evenness that is needed if the gain has lessened, and whatever the gain. A dead arm of six leaves 0.67, and one
 * of three 0.33. Sound arms with slack and a bent linkage have 0.8.
 */
const EVENNESS = Object.freeze({ lessened: 0.77, least: 0.6 });

/**
 * Tells a weak arm from another kind of ball, on three or six arms. The others hide a dead arm, and both lessen the
 * ball's gain. But a ball does so alike in every direction, and an arm only along its own, which may lie between the
 * axes. So this regresses the ball's acceleration along each axis on the commands of both.
 */
export class ArmStrength {
  /** Where in `z` the first of three filters lies, for the position and the command, and how far apart they are. */
  readonly #position: number;
  readonly #command: number;
  readonly #spacing: number;
  /** One row: 1, the commands and the accelerations. */
  readonly #row = new Float64Array(5);
  /** The sums of its first three entries times each entry. */
  readonly #sums = new Float64Array(15);

  /** `lag` is from the command to the sighting, in s. */
  constructor(layout: Layout, lag: number) {
    const { dt, pole, filters } = layout;
    // Each filter is the one before, delayed by about this much.
    const delaySeconds = (dt * (1 + pole)) / (1 - pole);
    this.#position = filterAt(layout, 0, 0);
    this.#command = filterAt(layout, 1, Math.min(filters - 3, Math.round(lag / delaySeconds)));
    this.#spacing = filterAt(layout, 0, 1) - this.#position;
    this.#row[0] = 1;
  }

  /** Adds a step from each axis's features. The second difference of three filters is in phase with their weighted mean. */
  add(x: Float64Array, y: Float64Array): void {
    const row = this.#row;
    const sums = this.#sums;
    row[1] = this.#combine(x, this.#command, 2);
    row[2] = this.#combine(y, this.#command, 2);
    row[3] = this.#combine(x, this.#position, -2);
    row[4] = this.#combine(y, this.#position, -2);
    for (let i = 0; i < 3; i++) addScaled(sums, 5 * i, row, 0, 5, row[i]);
  }

  /** How strongly the ball is moved in the weakest direction, as a share of that in the strongest. */
  get evenness(): number {
    const sums = this.#sums;
    const covariance = (i: number, j: number): number => sums[5 * i + j] - (sums[i] * sums[j]) / sums[0];
    // The gain from a command to an acceleration, times a factor that is the same for all four.
    const gain = (acceleration: number, command: number): number =>
      covariance(3 - command, 3 - command) * covariance(command, acceleration) -
      covariance(1, 2) * covariance(3 - command, acceleration);
    const mean = Math.hypot(gain(3, 1) + gain(4, 2), gain(3, 2) - gain(4, 1));
    const skew = Math.hypot(gain(3, 1) - gain(4, 2), gain(3, 2) + gain(4, 1));
    return (mean - skew) / (mean + skew);
  }

  /** Whether an arm is weak, given the mean of both axes' ball gains. Setup made that `BALL_GAIN`, for the ball it had. */
  isWeak(ballGain: number): boolean {
    const strength = ballGain / BALL_GAIN;
    const needed = strength < STRENGTH.lessened ? EVENNESS.lessened : EVENNESS.least;
    return strength < STRENGTH.least || this.evenness < needed;
  }

  #combine(z: Float64Array, first: number, middleWeight: number): number {
    const spacing = this.#spacing;
    return z[first] + middleWeight * z[first + spacing] + z[first + 2 * spacing];
  }
}
