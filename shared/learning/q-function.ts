import { dot } from "../numbers.js";
import type { Stage } from "./job.js";
import { COMMAND, type Layout, STATE } from "./layout.js";
import type { Predictor } from "./predictor.js";

/** The one-step cost is `Q · [(s − r)², v², α², ω²] + R u²`. `v` and `ω` are differences over the step. */
export interface Objective {
  readonly Q: readonly number[];
  readonly R: number;
  /** A further weight, on `(v − ṙ)²`. It calms the ball without holding it back on the path. */
  readonly damping: number;
  /** γ */
  readonly discount: number;
}

/** Each sweep looks one step further. After this many seconds, no ball on a plate remembers the present. */
const FORESIGHT = 8;
/** Sweeps end early once the policy moves by less than this share of itself. */
const SETTLED = 1e-7;

const matrix = (size: number): Float64Array[] => Array.from({ length: size }, () => new Float64Array(size));

/**
 * The cost to go `zᵀHz`, as the fixed point of `H = C + γ FᵀPF`, where `P` is `H` under its own greedy policy. That
 * is also the fixed point of LSTDQ over all pairs of the measured transitions that `F` was fitted to.
 *
 * Everything is indexed like `z`. The constant and the direction take no part: the law deals with them apart.
 */
export class QFunction {
  /** The greedy policy is `u = −policy · z` (K). */
  readonly policy: Float64Array;
  /** The row of `H` that belongs to the command. */
  readonly commandRow: Float64Array;
  /** P */
  readonly value: Float64Array[];
  /** How many sweeps changed it. */
  sweeps = 0;
  readonly #layout: Layout;
  /** Fᵀ: entry `j` is the next state after a `z` that is 1 at `j` alone. */
  readonly #columns: Float64Array[];
  /** (PF)ᵀ */
  readonly #weighted: Float64Array[];
  #settled = false;

  constructor(layout: Layout) {
    this.#layout = layout;
    this.policy = new Float64Array(layout.size);
    this.commandRow = new Float64Array(layout.size);
    this.value = matrix(layout.size);
    this.#columns = matrix(layout.size);
    this.#weighted = matrix(layout.size);
  }

  /** Learns it from zero. */
  solving(predictor: Predictor, objective: Objective): Stage[] {
    const { size, dt } = this.#layout;
    const count = size - COMMAND;
    const sweep = (slice: number): void => {
      if (this.#settled) return;
      const index = COMMAND + (slice % count);
      if (slice % (2 * count) < count) this.#weigh(index);
      else this.#backUp(index, predictor, objective);
    };
    return [
      { count, run: (index) => this.#start(COMMAND + index, predictor) },
      { count: 2 * count * Math.ceil(FORESIGHT / dt), run: sweep },
    ];
  }

  #start(j: number, predictor: Predictor): void {
    const unit = this.#weighted[j].fill(0);
    unit[j] = 1;
    predictor.advance(unit, this.#columns[j]);
    this.value[j].fill(0);
    this.policy[j] = this.sweeps = 0;
    this.#settled = false;
  }

  #weigh(j: number): void {
    const column = this.#columns[j];
    const weighted = this.#weighted[j];
    for (let i = STATE; i < column.length; i++) weighted[i] = dot(this.value[i], column);
    weighted[COMMAND] = 0;
  }

  /** Row `i` of `H`, up to its diagonal, and from it the same of `P`. The command's row comes first, and whole. */
  #backUp(i: number, predictor: Predictor, objective: Objective): void {
    const { policy, commandRow, value } = this;
    if (i > COMMAND) {
      for (let j = STATE; j <= i; j++)
        value[i][j] = value[j][i] = this.#entry(i, j, predictor, objective) - commandRow[i] * policy[j];
      return;
    }
    let moved = 0;
    for (let j = COMMAND; j < policy.length; j++) {
      commandRow[j] = this.#entry(i, j, predictor, objective);
      const gain = j > COMMAND && commandRow[COMMAND] > 0 ? commandRow[j] / commandRow[COMMAND] : 0;
      moved += (gain - policy[j]) ** 2;
      policy[j] = gain;
    }
    this.#settled = moved < SETTLED ** 2 * dot(policy, policy);
    this.sweeps++;
  }

  #entry(i: number, j: number, { weights }: Predictor, { Q, R, damping, discount }: Objective): number {
    let cost = i === COMMAND && j === COMMAND ? R : 0;
    for (let output = 0; output < weights.length; output++) {
      if (i === STATE + output && j === i) cost += Q[2 * output];
      const onRate = Q[2 * output + 1] + (output === 0 ? damping : 0);
      cost += (onRate * weights[output][i] * weights[output][j]) / this.#layout.dt ** 2;
    }
    return cost + discount * dot(this.#columns[i], this.#weighted[j]);
  }
}
