// The one test of stability: Nyquist's rule, on the frequency response of any plant with any law around it.
import type { Complex } from "./complex.js";

/** A closed loop at one frequency. Its characteristic function is the sum of the three. */
export interface LoopResponse {
  /** What there is with no feedback. */
  readonly own: Complex;
  /** The feedback on the ball, and that on the plate. */
  readonly byCamera: Complex;
  readonly byEncoder: Complex;
}

/** How a rig may differ from what its log shows. */
export interface Perturbation {
  /** Of the camera, in s. */
  readonly extraDelay?: number;
  /** On the actuator's gain. */
  readonly gainFactor?: number;
}

/**
 * Follows a perturbed loop's characteristic function, divided by that of a stable loop of the same order, from the
 * slowest frequency to half the step rate. The loop is stable if that quotient is positive at both ends, and has not
 * gone round zero. It allocates nothing.
 */
export class NyquistTest {
  /** How often the quotient has crossed the negative real axis, clockwise less anticlockwise. NaN if it began there. */
  crossings = 0;
  #delaySteps = 0;
  #gainFactor = 1;
  #begun = false;
  /** The quotient at the last frequency. */
  #real = 1;
  #imaginary = 0;

  /** The verdict, after the last frequency. */
  get stable(): boolean {
    return this.crossings === 0 && this.#real > 0;
  }

  start({ extraDelay = 0, gainFactor = 1 }: Perturbation, dt: number): void {
    this.#delaySteps = extraDelay / dt;
    this.#gainFactor = gainFactor;
    this.#begun = false;
    this.#real = 1;
    this.crossings = this.#imaginary = 0;
  }

  /**
   * Takes the next frequency, of `turn` rad a step. `scale` is one over the stable loop's function there. If it is
   * `cautious`, it declines one at which the quotient has swung by over 45°, so that those in between can come first.
   */
  follow(
    turn: number,
    { own, byCamera, byEncoder }: LoopResponse,
    scale: Complex,
    cautious = false,
  ): boolean {
    const lag = turn * this.#delaySteps;
    const cos = lag === 0 ? 1 : Math.cos(lag);
    const sin = lag === 0 ? 0 : Math.sin(lag);
    const gain = this.#gainFactor;
    const sumReal = own.real + gain * (byCamera.real * cos + byCamera.imaginary * sin + byEncoder.real);
    const sumImaginary =
      own.imaginary + gain * (byCamera.imaginary * cos - byCamera.real * sin + byEncoder.imaginary);
    const real = sumReal * scale.real - sumImaginary * scale.imaginary;
    const imaginary = sumReal * scale.imaginary + sumImaginary * scale.real;
    const before = this.#imaginary;
    const cross = this.#real * imaginary - real * before;
    if (cautious && Math.abs(cross) > this.#real * real + before * imaginary) return false;
    if (!(this.#begun ? real < Infinity : real > 0)) this.crossings = NaN;
    else if (before < 0 !== imaginary < 0 && cross / (imaginary - before) <= 0)
      this.crossings += before < 0 ? 1 : -1;
    this.#begun = true;
    this.#real = real;
    this.#imaginary = imaginary;
    return true;
  }
}
