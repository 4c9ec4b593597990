import { filterAt, type Layout, signalAt } from "./layout.js";
import type { Predictor } from "./predictor.js";

/** Real and imaginary part. */
export type Complex = readonly [number, number];

export const plus = (a: Complex, b: Complex): Complex => [a[0] + b[0], a[1] + b[1]];
export const minus = (a: Complex, b: Complex): Complex => [a[0] - b[0], a[1] - b[1]];
export const times = (a: Complex, b: Complex): Complex => [
  a[0] * b[0] - a[1] * b[1],
  a[0] * b[1] + a[1] * b[0],
];
export const over = (a: Complex, b: Complex): Complex =>
  times(a, [b[0] / (b[0] ** 2 + b[1] ** 2), -b[1] / (b[0] ** 2 + b[1] ** 2)]);
export const turned = (angle: number): Complex => [Math.cos(angle), Math.sin(angle)];

/**
 * How `weights · z` answers one signal that swings by `turn` rad a step, directly and through its filters.
 * `weights` is indexed like `z`.
 */
export function responseOf(layout: Layout, weights: Float64Array, signal: number, turn: number): Complex {
  const { pole, filters } = layout;
  const z = turned(turn);
  const below = minus(z, [pole, 0]);
  const allPass = over([1 - pole * z[0], -pole * z[1]], below);
  let sum: Complex = [0, 0];
  for (let filter = filters - 1; filter >= 0; filter--)
    sum = plus(times(sum, allPass), [weights[filterAt(layout, signal, filter)], 0]);
  return plus(times(sum, over([Math.sqrt(1 - pole * pole), 0], below)), [
    weights[signalAt(layout, signal)],
    0,
  ]);
}

/** The position answers the command by `ball / below`, and the tilt by `plate / below`. */
export interface Answers {
  readonly ball: Complex;
  readonly plate: Complex;
  readonly below: Complex;
}

/** How a predictor answers a command that swings by `turn` rad a step. With no encoder, the tilt is the command. */
export function answersOf({ layout, weights }: Predictor, turn: number): Answers {
  const of = (output: number, signal: number): Complex => responseOf(layout, weights[output], signal, turn);
  const own = (output: number): Complex => minus(minus(turned(turn), [1, 0]), of(output, output));
  if (layout.outputs === 1) return { ball: of(0, 1), plate: own(0), below: own(0) };
  return {
    ball: plus(times(own(1), of(0, 2)), times(of(0, 1), of(1, 2))),
    plate: plus(times(own(0), of(1, 2)), times(of(1, 0), of(0, 2))),
    below: minus(times(own(0), own(1)), times(of(0, 1), of(1, 0))),
  };
}
