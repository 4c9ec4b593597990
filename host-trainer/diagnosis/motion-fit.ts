import { Matrix } from "ml-matrix";
import { Moments, solveNormal } from "../learning/numerics/least-squares.js";
import { dot, sum, within } from "../learning/numerics/vectors.js";
import { quantile } from "../logs/statistics.js";
import type { MotionModel, MotionPredictor } from "./motion-model.js";

type Name = keyof MotionModel;
export type Bounds = Partial<Record<Name, readonly [low: number, high: number]>>;

/** Each number's first guess, its bounds, and a change in it that is just worth noticing. */
const NUMBERS: Record<Name, readonly [start: number, low: number, high: number, grain: number]> = {
  delay: [0.1, 0, 0.8, 0.002],
  lagShare: [0.4, 0, 0.9, 0.02],
  backlash: [0.002, 0, 0.15, 0.0002],
  tipping: [0, 0, 50, 0.01],
  glide: [0, 0, 2, 0.005],
  drag: [0, 0, 1, 0.01],
  friction: [0.002, 0, 0.1, 0.0001],
  roundness: [0.7, 0, 1, 0.03],
  gainX: [1, 0.1, 4, 0.005],
  gainY: [1, 0.1, 4, 0.005],
  crossX: [0, -2, 2, 0.005],
  crossY: [0, -2, 2, 0.005],
  levelX: [0, -0.3, 0.3, 0.0002],
  levelY: [0, -0.3, 0.3, 0.0002],
  sway: [0, -0.12, 0.12, 0.001],
  spring: [0, -1, 1, 0.01],
  toPosition: [0.4, 0.01, 1.3, 0.005],
  toSpeed: [2, 0.01, 40, 0.02],
  toSlope: [2, 0, 200, 0.05],
  colour: [0, -0.8, 0.9, 0.01],
};
const NAMES = Object.keys(NUMBERS) as Name[];

/** How far these usually lie from their first guess. A run that shows little of them cannot then be blamed on them. */
const SPREADS: [Name, number][] = [
  ["gainX", 0.2],
  ["gainY", 0.2],
  ["crossX", 0.15],
  ["crossY", 0.15],
];

/** Surprises beyond this many typical ones, such as a false sighting's or a knock's, count for less. */
const OUTLIER = 3;
/** In m. No sensor is finer, and a run with no noise at all would be judged on its rounding. */
const FINEST = 2e-5;
const MAX_ROUNDS = 30;
/** A round that gains less `misfit` than this is the last. */
const SETTLED = 0.3;

export interface MotionFit {
  model: MotionModel;
  /** −2 log probability, but for a constant. Only its differences mean anything. */
  misfit: number;
}

export function firstGuess(changes: Partial<MotionModel>): MotionModel {
  return {
    ...(Object.fromEntries(NAMES.map((name) => [name, NUMBERS[name][0]])) as Record<Name, number>),
    ...changes,
  };
}

function varianceOf(residuals: Float64Array): number {
  return dot(residuals, residuals) / residuals.length + FINEST ** 2;
}

/** Fits a `MotionModel` by its errors of prediction, which the feedback does not bias. */
export class MotionFitter {
  readonly #predictor: MotionPredictor;
  #always: Bounds = {};
  #outlier = Infinity;

  constructor(predictor: MotionPredictor) {
    this.#predictor = predictor;
  }

  /** Keeps every later fit within these bounds too. */
  hold(bounds: Bounds): void {
    this.#always = { ...this.#always, ...bounds };
  }

  /** Takes the size of a typical surprise from a model that fits. Misfits from before do not compare with later ones. */
  scaleTo(model: MotionModel): void {
    const typical = 1.48 * quantile(this.#predictor.surprises(model).map(Math.abs), 0.5);
    this.#outlier = OUTLIER * Math.max(FINEST, typical);
  }

  /** Levenberg–Marquardt from `start`, within `bounds`. */
  fit(start: MotionModel, bounds: Bounds = {}, rounds = MAX_ROUNDS): MotionFit {
    const ranges = NAMES.map((name) => bounds[name] ?? this.#always[name] ?? NUMBERS[name].slice(1, 3));
    const judge = (from: MotionModel, move: (i: number) => number): MotionFit => {
      const model = { ...from };
      NAMES.forEach((name, i) => (model[name] = within(from[name] + move(i), ranges[i][0], ranges[i][1])));
      return { model, misfit: this.#misfit(model) };
    };
    let best = judge(start, () => 0);
    for (let damping = 1e-3; rounds > 0 && Number.isFinite(best.misfit); rounds--) {
      const { model, misfit } = best;
      const { gram, pull } = this.#linearise(model);
      // A number that is pressed against its bound stays out of this round.
      const free = NAMES.flatMap((name, i) =>
        (pull.get(i, 0) > 0 ? model[name] < ranges[i][1] : model[name] > ranges[i][0]) ? [i] : [],
      );
      for (; best.misfit === misfit && damping < 1e3; damping *= 8) {
        const { solution } = solveNormal(gram.selection(free, free), pull.selection(free, [0]), damping);
        const tried = judge(model, (i) =>
          free.includes(i) ? solution.get(free.indexOf(i), 0) * NUMBERS[NAMES[i]][3] : 0,
        );
        if (tried.misfit < misfit) best = tried;
      }
      damping = Math.max(1e-6, damping / 40);
      if (misfit - best.misfit < SETTLED) break;
    }
    return best;
  }

  /** The standard error of each number at a fitted model. */
  doubts(model: MotionModel): MotionModel {
    const { gram } = this.#linearise(model);
    const variance = varianceOf(this.#residuals(model));
    // All that is known beforehand is that each number lies within its bounds.
    NAMES.forEach((name, i) => {
      const [, low, high, grain] = NUMBERS[name];
      const [from, to] = this.#always[name] ?? [low, high];
      gram.set(i, i, gram.get(i, i) + variance / ((to - from) / grain / 4 + 1e-3) ** 2);
    });
    const { solution, independence } = solveNormal(gram, Matrix.eye(NAMES.length), 1e-12);
    const doubt = (i: number): number =>
      independence > 0 ? Math.sqrt(variance * solution.get(i, i)) * NUMBERS[NAMES[i]][3] : Infinity;
    return Object.fromEntries(NAMES.map((name, i) => [name, doubt(i)])) as Record<Name, number>;
  }

  /** The surprises, with outliers shrunk so that their squares are Huber's loss. */
  #residuals(model: MotionModel): Float64Array {
    const surprises = this.#predictor.surprises(model);
    const outlier = this.#outlier;
    for (let k = 0; k < surprises.length; k++) {
      const size = Math.abs(surprises[k]);
      if (size > outlier) surprises[k] = Math.sign(surprises[k]) * Math.sqrt(outlier * (2 * size - outlier));
    }
    return surprises;
  }

  #misfit(model: MotionModel): number {
    const oddness = sum(SPREADS.map(([name, spread]) => ((model[name] - NUMBERS[name][0]) / spread) ** 2));
    const misfit = this.#predictor.count * Math.log(varianceOf(this.#residuals(model))) + oddness;
    return Number.isNaN(misfit) ? Infinity : misfit;
  }

  /** The normal equations of a move, in grains. */
  #linearise(model: MotionModel): { gram: Matrix; pull: Matrix } {
    const here = this.#residuals(model);
    const moved = NAMES.map((name) => this.#residuals({ ...model, [name]: model[name] + NUMBERS[name][3] }));
    const size = NAMES.length;
    const moments = new Moments(size + 1);
    const row = new Float64Array(size + 1);
    for (let k = 0; k < here.length; k++) {
      for (let i = 0; i < size; i++) row[i] = moved[i][k] - here[k];
      row[size] = -here[k];
      moments.addSquare(row);
    }
    const noise = Math.sqrt(varianceOf(here));
    for (const [name, spread] of SPREADS) {
      const [usual, , , grain] = NUMBERS[name];
      row.fill(0)[NAMES.indexOf(name)] = (noise * grain) / spread;
      row[size] = (noise * (usual - model[name])) / spread;
      moments.addSquare(row);
    }
    const all = moments.toSymmetric();
    return { gram: all.subMatrix(0, size - 1, 0, size - 1), pull: all.subMatrix(0, size - 1, size, size) };
  }
}
