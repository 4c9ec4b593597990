import { Complex } from "./complex.js";
import { GAIN_MARGIN } from "./evidence.js";
import type { Stage } from "./job.js";
import type { Predictor } from "./predictor.js";
import type { Feedback, Response } from "./response.js";
import { type LoopResponse, NyquistTest, type Perturbation } from "./stability.js";

/**
 * Time constants for the disturbance's estimate, in s. A quicker one does more against friction and a level that
 * moves, and lets in more noise.
 */
export const DRIFT_TIMES = Object.freeze([2.4, 1.2, 0.6, 0.3]);
/** Any but the slowest must leave the loop stable with this much more delay, and this factor more and less gain. */
export const SPARE_DELAY_SECONDS = 0.06;
export const SPARE_GAIN = 1.6;
export const SPARE_MARGINS: readonly Perturbation[] = Object.freeze([
  Object.freeze({ extraDelay: SPARE_DELAY_SECONDS }),
  Object.freeze({ gainFactor: SPARE_GAIN }),
  Object.freeze({ gainFactor: 1 / SPARE_GAIN }),
]);

/** In s. The full law is not made gentler than its cost asks, and cannot always spare the whole of a long step. */
export function leastDelayMargin(dt: number): number {
  return Math.min(dt, 0.05);
}

/** The frequencies looked at are even on a logarithmic scale, from the slowest in rad/s to half the step rate. */
const FREQUENCIES = 36;
const SLOWEST = 0.4;
const SLICES = 4;

/**
 * The rig's check of a law on the predictor that it was solved for, with a later camera, a stronger motor and a weaker
 * one. The law is stable there as it stands, so each changed loop is held against the unchanged one. That quotient is
 * smooth, and few frequencies will do. The check gives up at the first crossing, which errs on the safe side.
 */
export class MarginCheck {
  /** The verdict, after `checking`. */
  holds = false;
  /** Whether to ask for the margins of a quick estimate of the disturbance, or only those that any law must have. */
  quick = false;
  readonly #tests = SPARE_MARGINS.map(() => new NyquistTest());
  readonly #scale = new Complex();
  #turn = 0;

  checking(predictor: Predictor, law: Feedback, response: Response): Stage {
    const { dt } = predictor.layout;
    const slowest = SLOWEST * dt;
    const spacing = (Math.PI / slowest) ** (1 / (FREQUENCIES - 1));
    const least = [
      { extraDelay: leastDelayMargin(dt) },
      { gainFactor: 1 + GAIN_MARGIN },
      { gainFactor: 1 - GAIN_MARGIN },
    ];
    return {
      count: SLICES * FREQUENCIES,
      run: (slice) => {
        if (slice === 0) this.#start(this.quick ? SPARE_MARGINS : least, dt);
        const part = slice % SLICES;
        if (part === 0) response.tune((this.#turn = slice === 0 ? slowest : this.#turn * spacing));
        else if (part === 1) response.answer(predictor);
        else if (part === 2) response.close(law);
        else this.#judge(response, slice === SLICES * FREQUENCIES - 1);
      },
      isDone: () => !this.holds,
    };
  }

  #start(margins: readonly Perturbation[], dt: number): void {
    this.holds = true;
    for (let i = margins.length; i--;) this.#tests[i].start(margins[i], dt);
  }

  #judge(loop: LoopResponse, last: boolean): void {
    const { own, byCamera, byEncoder } = loop;
    const real = own.real + byCamera.real + byEncoder.real;
    const imaginary = own.imaginary + byCamera.imaginary + byEncoder.imaginary;
    const square = real * real + imaginary * imaginary;
    const scale = this.#scale.set(real / square, -imaginary / square);
    const tests = this.#tests;
    for (let i = tests.length; i--;) {
      const test = tests[i];
      test.follow(this.#turn, loop, scale);
      if (last ? !test.stable : test.crossings !== 0) this.holds = false;
    }
  }
}
