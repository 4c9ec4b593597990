import { Matrix } from "ml-matrix";
import type { AxisGains } from "../../../shared/gains.js";
import { tabulate } from "../numerics/vectors.js";
import { stepModel, type AxisModel } from "./axis-model.js";
import { lookback, measuredRate, type Lookback } from "./sensors.js";

/** How far the rig may differ from its model before the linear closed loop turns unstable. */
export interface Margins {
  /** On the model as fitted. If not, the others are 0, 1 and 1. */
  stable: boolean;
  /** More camera delay, in s, searched up to 1. */
  delay: number;
  /** The least factor on the actuator's gain, searched down to 0.1. */
  gainDown: number;
  /** The greatest factor on the actuator's gain, searched up to 10. */
  gainUp: number;
}

/** A change to the model. */
export interface Perturbation {
  /** Of the camera, in s. */
  extraDelay?: number;
  /** From the command to the motor, in s, at most one step. */
  motorDelay?: number;
  gainFactor?: number;
}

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

/** The Schur–Cohn test: whether all roots lie inside the unit circle. */
function isSchurStable(polynomial: Polynomial): boolean {
  let rest = polynomial;
  while (rest.length > 1) {
    const last = rest.length - 1;
    const reflection = rest[last] / rest[0];
    if (!(Math.abs(reflection) < 1)) return false;
    const previous = rest;
    rest = previous.slice(0, last).map((value, i) => value - reflection * previous[last - i]);
  }
  return true;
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

/** Tests gains for stability on a model, without friction or saturation. */
export type StabilityTest = (gains: AxisGains, change?: Perturbation) => boolean;

export function stabilityTest(model: AxisModel): StabilityTest {
  const { numerators, denominator } = transferFunctions(model);
  const [position, velocity, angle, rate] = numerators;
  const seenRate = lookedBack(measuredRate(model), angle, rate);
  return ({ state, history }, { extraDelay = 0, motorDelay = 0, gainFactor = 1 } = {}) => {
    const camera = lookback(model.delay + extraDelay, model.dt);
    const seenPosition = lookedBack(camera, position, velocity);
    const older = (model.delay + extraDelay) / model.dt - camera.steps;
    const seenVelocity = model.exactRates
      ? lookedBack({ steps: camera.steps, weights: [0, 1 - older, 0, older] }, position, velocity)
      : sumOfProducts([[[1 / model.dt, -1 / model.dt], seenPosition]]);
    const late = motorDelay / model.dt;
    const feedback = [seenPosition, seenVelocity, angle, seenRate].map(
      (seen, i) => [[1 - late, late].map((share) => share * gainFactor * state[i]), seen] as const,
    );
    return isSchurStable(sumOfProducts([[[1, ...history], denominator], ...feedback]));
  };
}

const SCAN_STEPS = 100;
const BISECTIONS = 8;

/** How far from 0 toward 1 `holds` stays true. */
function reach(holds: (share: number) => boolean): number {
  let step = 1;
  while (step <= SCAN_STEPS && holds(step / SCAN_STEPS)) step++;
  let reached = (step - 1) / SCAN_STEPS;
  for (let halving = 1; halving <= BISECTIONS && reached < 1; halving++) {
    const further = reached + 2 ** -halving / SCAN_STEPS;
    if (holds(further)) reached = further;
  }
  return reached;
}

/** The margins of a loop that `isStable` tests. */
export function marginsOf(isStable: (change: Perturbation) => boolean): Margins {
  if (!isStable({})) return { stable: false, delay: 0, gainDown: 1, gainUp: 1 };
  return {
    stable: true,
    delay: reach((extraDelay) => isStable({ extraDelay })),
    gainDown: 0.1 ** reach((share) => isStable({ gainFactor: 0.1 ** share })),
    gainUp: 10 ** reach((share) => isStable({ gainFactor: 10 ** share })),
  };
}

export function measureMargins(model: AxisModel, gains: AxisGains): Margins {
  const isStable = stabilityTest(model);
  return marginsOf((change) => isStable(gains, change));
}
