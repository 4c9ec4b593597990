import { Matrix } from "ml-matrix";
import type { AxisGains } from "../../../shared/gains.js";
import { Complex } from "../../../shared/learning/complex.js";
import { Loop } from "../margins.js";
import { tabulate } from "../numerics/vectors.js";
import { stepModel, type AxisModel } from "./axis-model.js";
import { lookback, measuredRate, type Lookback } from "./sensors.js";

/** Coefficients of 1, z⁻¹, z⁻², … */
type Polynomial = readonly number[];

/** `Σ aᵢ(z) · bᵢ(z)` */
function sumOfProducts(pairs: readonly (readonly [Polynomial, Polynomial])[]): number[] {
  const result = new Array<number>(Math.max(...pairs.map(([a, b]) => a.length + b.length - 1))).fill(0);
  for (const [a, b] of pairs) {
    for (let i = 0; i < a.length; i++) for (let j = 0; j < b.length; j++) result[i + j] += a[i] * b[j];
  }
  return result;
}

/** `xᵢ = numerators[i] / denominator · u`, by the Faddeev–LeVerrier recursion. */
function transferFunctions(model: AxisModel): { numerators: Polynomial[]; denominator: Polynomial } {
  const step = stepModel(model);
  const A = new Matrix(step.A);
  const numerators = tabulate(A.rows, () => [0]);
  const denominator = [1];
  let adjugate = Matrix.eye(A.rows);
  for (let power = 1; power <= A.rows; power++) {
    const response = adjugate.mmul(Matrix.columnVector(step.b));
    numerators.forEach((numerator, i) => numerator.push(response.get(i, 0)));
    const product = A.mmul(adjugate);
    denominator.push(-product.trace() / power);
    adjugate = product.add(Matrix.eye(A.rows, A.rows, denominator[power]));
  }
  return { numerators, denominator };
}

function lookedBack({ steps, weights }: Lookback, value: Polynomial, rate: Polynomial): Polynomial {
  const wait = new Array<number>(steps).fill(0);
  return sumOfProducts([
    [[...wait, weights[0], weights[2]], value],
    [[...wait, weights[1], weights[3]], rate],
  ]);
}

/** At `z = cos + i · sin`, by Horner's rule. */
function valueAt(polynomial: Polynomial, cos: number, sin: number): Complex {
  let [real, imaginary] = [0, 0];
  for (let i = polynomial.length; i--;) {
    const next = real * cos + imaginary * sin + polynomial[i];
    imaginary = imaginary * cos - real * sin;
    real = next;
  }
  return new Complex().set(real, imaginary);
}

/**
 * Closes the loop of plain gains on a model, without friction or saturation. `motorDelay` is from the command to the
 * motor, in s, and at most one step.
 */
export function plainLoops(model: AxisModel): (gains: AxisGains, motorDelay?: number) => Loop {
  const { dt, delay } = model;
  const { numerators, denominator } = transferFunctions(model);
  const [position, velocity, angle, rate] = numerators;
  const camera = lookback(delay, dt);
  const seenPosition = lookedBack(camera, position, velocity);
  const older = delay / dt - camera.steps;
  const seenVelocity = model.exactRates
    ? lookedBack({ steps: camera.steps, weights: [0, 1 - older, 0, older] }, position, velocity)
    : sumOfProducts([[[1 / dt, -1 / dt], seenPosition]]);
  const seen = [seenPosition, seenVelocity, angle, lookedBack(measuredRate(model), angle, rate)];
  // The stable loop to hold it against has all of its roots at zero, and so is 1.
  const scale = new Complex().set(1, 0);
  return ({ state, history }, motorDelay = 0) => {
    const late = motorDelay / dt;
    const terms = seen.map((signal, i) => [[(1 - late) * state[i], late * state[i]], signal] as const);
    const own = sumOfProducts([[[1, ...history], denominator]]);
    const [byCamera, byEncoder] = [terms.slice(0, 2), terms.slice(2)].map(sumOfProducts);
    return new Loop(dt, (turn) => {
      const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
      const at = (polynomial: Polynomial): Complex => valueAt(polynomial, cos, sin);
      return { scale, own: at(own), byCamera: at(byCamera), byEncoder: at(byEncoder) };
    });
  };
}
