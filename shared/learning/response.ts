import { dotAt } from "../vectors.js";
import { Complex } from "./complex.js";
import type { Stage } from "./job.js";
import { COMMAND, type Layout, STATE } from "./layout.js";
import type { Predictor } from "./predictor.js";

/** A law's gains on `z`, and what each signal, at its place in `z`, feeds into the slow filter with this pole. */
export interface Feedback {
  readonly feedback: Float64Array;
  readonly drift: Float64Array;
  readonly driftPole: number;
}

/** How a predictor, and a law around it, answer a command that swings at one frequency. */
export class Response {
  /** The position answers the command by `ball / below`, and the tilt by `plate / below`. A servo's tilt is its command. */
  readonly ball = new Complex();
  readonly plate = new Complex();
  readonly below = new Complex();
  /** The closed loop's characteristic function is the sum of these three. */
  readonly own = new Complex();
  readonly byCamera = new Complex();
  readonly byEncoder = new Complex();
  readonly #layout: Layout;
  /** The answer of each of one signal's filters, spaced as they are in `z`. */
  readonly #reals: Float64Array;
  readonly #imaginaries: Float64Array;
  #cos = 1;
  #sin = 0;

  constructor(layout: Layout) {
    this.#layout = layout;
    this.#reals = new Float64Array((layout.filters - 1) * (layout.outputs + 1) + 1);
    this.#imaginaries = new Float64Array(this.#reals.length);
  }

  /** `tune` and `answer`, as slices. */
  probing(predictor: Predictor, turn: number): Stage {
    return { count: 2, run: (slice) => (slice === 0 ? this.tune(turn) : this.answer(predictor)) };
  }

  /** Goes to a swing of `turn` rad a step. */
  tune(turn: number): void {
    const { pole, input, outputs } = this.#layout;
    const reals = this.#reals;
    const imaginaries = this.#imaginaries;
    const cos = (this.#cos = Math.cos(turn));
    const sin = (this.#sin = Math.sin(turn));
    // The first filter is `input / (z − a)`, and each later one is the all-pass `(1 − az) / (z − a)` of the one before.
    const scale = input / (1 - 2 * pole * cos + pole * pole);
    let real = scale * (cos - pole);
    let imaginary = -scale * sin;
    const passReal = input * real - pole;
    const passImaginary = input * imaginary;
    for (let at = 0; at < reals.length; at += outputs + 1) {
      reals[at] = real;
      imaginaries[at] = imaginary;
      const next = real * passReal - imaginary * passImaginary;
      imaginary = real * passImaginary + imaginary * passReal;
      real = next;
    }
  }

  /** Sets `ball`, `plate` and `below`, after `tune`. */
  answer({ weights }: Predictor): void {
    const { ball, plate, below } = this;
    // Until `close`, its three results are free for what lies between.
    const ballOwn = this.inertia(weights[0], 0, this.own);
    if (weights.length === 1) {
      this.#of(weights[0], 1, ball);
      plate.set(ballOwn.real, ballOwn.imaginary);
      below.set(ballOwn.real, ballOwn.imaginary);
      return;
    }
    const plateOwn = this.inertia(weights[1], 1, below);
    const ballByCommand = this.#of(weights[0], 2, this.byCamera);
    ball.setProduct(plateOwn, ballByCommand);
    below.setProduct(plateOwn, ballOwn);
    const plateByBall = this.#of(weights[1], 0, this.byEncoder);
    plate.setProduct(plateByBall, ballByCommand);
    const plateByCommand = this.#of(weights[1], 2, this.byCamera);
    plate.addProduct(ballOwn, plateByCommand, 1);
    const ballByAngle = this.#of(weights[0], 1, this.own);
    ball.addProduct(ballByAngle, plateByCommand, 1);
    below.addProduct(ballByAngle, plateByBall, -1);
  }

  /** Sets `own`, `byCamera` and `byEncoder`, after `answer`. */
  close(law: Feedback): void {
    const { outputs } = this.#layout;
    const { own, byCamera, byEncoder } = this;
    this.#ofLaw(law, outputs, own).real += 1;
    own.setProduct(own, this.below);
    this.#ofLaw(law, 0, byCamera).setProduct(byCamera, this.ball);
    if (outputs > 1) this.#ofLaw(law, 1, byEncoder).setProduct(byEncoder, this.plate);
  }

  /** What it takes to swing an output, going by the weights that predict it: its change, less its own part in that. */
  inertia(weights: Float64Array, output: number, into: Complex): Complex {
    this.#of(weights, output, into);
    return into.set(this.#cos - 1 - into.real, this.#sin - into.imaginary);
  }

  /** How `weights · z` answers one signal, directly and through its filters. */
  #of(weights: Float64Array, signal: number, into: Complex): Complex {
    const { outputs } = this.#layout;
    const { length } = this.#reals;
    const first = STATE + outputs + signal;
    into.real =
      weights[signal < outputs ? STATE + signal : COMMAND] + dotAt(weights, first, this.#reals, 0, length);
    into.imaginary = dotAt(weights, first, this.#imaginaries, 0, length);
    return into;
  }

  #ofLaw({ feedback, drift, driftPole }: Feedback, signal: number, into: Complex): Complex {
    const real = this.#cos - driftPole;
    const sin = this.#sin;
    const slow = drift[signal < this.#layout.outputs ? STATE + signal : COMMAND] / (real * real + sin * sin);
    this.#of(feedback, signal, into);
    into.real += slow * real;
    into.imaginary -= slow * sin;
    return into;
  }
}
