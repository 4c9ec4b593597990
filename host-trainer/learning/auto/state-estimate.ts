import { Matrix } from "ml-matrix";
import { solveNormal } from "../numerics/least-squares.js";
import { stepModel, type AxisModel } from "../model/axis-model.js";
import { ENCODER_PERIOD, lookback, measuredRate, type Lookback } from "../model/sensors.js";
import { tabulate } from "../numerics/vectors.js";

/*
 * The device sees a late position, a differenced velocity and, on a servo axis, no plate at all. This file finds
 * the true state as a linear function of what it does have: `z = [measured state, past commands, 1]`.
 *
 * The model is run over a short window that ends now, on symbols in place of numbers. Every quantity is then a
 * row of coefficients, first on the knowns `[past commands, 1]`, then on unknowns of unit variance: the state at
 * the window's start, the disturbance at each step, and the encoder's error.
 */

/** Far beyond any real `[s, v, α]`, so that the measurements alone settle them. */
const OPEN_STATE = [10, 10, 1];
/** The plate's rate is expected to be what the full command gives over about this time, in s. */
const PUSH_TIME = 0.1;

/** The true state `i` steps ago, for each `i` in the window: 4 × symbols. */
function unroll(model: AxisModel, limit: number, history: number, steps: number): Matrix[] {
  const step = stepModel(model);
  const [A, b] = [new Matrix(step.A), Matrix.columnVector(step.b)];
  const [constant, firstUnknown] = [history, history + 1];
  let state = Matrix.zeros(4, firstUnknown + 4 + steps + 1);
  const addTo = (symbol: number, effect: readonly number[]): void =>
    effect.forEach((value, i) => state.set(i, symbol, state.get(i, symbol) + value));

  OPEN_STATE.slice(0, model.servo ? 2 : 3).forEach((size, i) => state.set(i, firstUnknown + i, size));
  if (model.servo) state.set(2, history - 1, 1).set(2, constant, model.imbalance);
  else state.set(3, firstUnknown + 3, (model.motorGain * limit) / (Math.abs(model.damping) + 1 / PUSH_TIME));

  const disturbance = Math.hypot(model.motorFriction, model.plateDisturbance / model.motorGain);
  const states = [state];
  for (let ago = steps; ago >= 1; ago--) {
    state = A.mmul(state);
    // Commands from before the history are taken to equal its oldest.
    if (history > 0) addTo(Math.min(ago, history) - 1, step.b);
    addTo(constant, step.drift);
    addTo(firstUnknown + 3 + ago, Matrix.mul(b, disturbance).getColumn(0));
    states.unshift(state);
  }
  return states;
}

/** A lookback on the state's entry `value` and the rate that follows it. */
function recall(states: readonly Matrix[], { steps, weights }: Lookback, value: number): Matrix {
  return weights
    .map((weight, i) =>
      states[Math.min(states.length - 1, steps + (i >> 1))].getRowVector(value + (i & 1)).mul(weight),
    )
    .reduce((total, term) => total.add(term));
}

/** What the device measures: 4 × symbols, or 2 × symbols on a servo axis. */
function measure(model: AxisModel, states: readonly Matrix[]): Matrix {
  const { delay, dt } = model;
  const camera = lookback(delay, dt);
  const position = recall(states, camera, 0);
  const velocity = model.exactRates
    ? states[camera.steps].getRowVector(1)
    : Matrix.sub(position, recall(states, { ...camera, steps: camera.steps + 1 }, 0)).div(dt);
  const rate = recall(states, measuredRate(model), 2);
  rate.set(0, rate.columns - 1, (Math.SQRT2 * model.angleNoise) / ENCODER_PERIOD);
  const rows = model.servo ? [position, velocity] : [position, velocity, states[0].getRowVector(2), rate];
  return new Matrix(rows.map((row) => row.getRow(0)));
}

/**
 * The best linear estimates of the true `[s, v, α, ω]`, now and in each of the last `depth` steps, newest first.
 * Each is a matrix (4 × entries of `z`). A servo axis needs a history of at least 1.
 */
export function estimateStates(model: AxisModel, limit: number, history: number, depth: number): Matrix[] {
  const steps = Math.max(history, depth, Math.ceil(model.delay / model.dt) + 1);
  const states = unroll(model, limit, history, steps);
  const known = (rows: Matrix): Matrix => rows.subMatrix(0, rows.rows - 1, 0, history);
  const unknown = (rows: Matrix): Matrix => rows.subMatrix(0, rows.rows - 1, history + 1, rows.columns - 1);
  const measured = measure(model, states);
  const spread = unknown(measured);
  const unknowns = solveNormal(spread.mmul(spread.transpose()), spread, 0).solution.transpose();
  return tabulate(depth + 1, (ago) => {
    const onMeasured = unknown(states[ago]).mmul(unknowns);
    const onKnown = known(states[ago]).sub(onMeasured.mmul(known(measured)));
    return new Matrix(tabulate(4, (i) => [...onMeasured.getRow(i), ...onKnown.getRow(i)]));
  });
}
