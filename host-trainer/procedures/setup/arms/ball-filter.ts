import { dot } from "../../../../shared/numbers.js";
import { tabulate } from "../../../learning/numerics/vectors.js";
import { STEP } from "./session.js";

/** Where things stand in the state. Each arm's push follows, and then each arm's shift. */
export const POSITION = 0;
export const VELOCITY = 1;
export const LEAN = 2;
export const PUSHES = 3;

/** What is expected before anything is seen: standard deviations in m/s² and m, the last two per share of travel. */
const PRIOR = { lean: 0.35, push: 1.3, shift: 0.005 };
/** What the model leaves out, as variances a second: friction and slack, a rim's blows, and a lean that wanders. */
const JOSTLE = 4e-4;
const BLOWS = 0.5;
const WANDER = 2e-5;
/** Of a ball that has just turned up, in m/s. */
const UNKNOWN_SPEED = 0.12;

/**
 * A Kalman filter for the ball and for what moves it. Along each axis, with the arms at `u`:
 *
 *     acceleration = lean + pushes · u        sighting = position + shifts · u
 *
 * The shifts are there because arms slide the plate as well as tilt it. Both axes share one covariance.
 */
export class BallFilter {
  /** For x and y. */
  readonly states: number[][];
  readonly covariance: number[][];
  /** Of all sightings so far, as a logarithm. */
  likelihood = 0;
  readonly #variance: number;

  /** `noise` is a sighting's standard deviation, in m. */
  constructor(arms: number, noise: number) {
    const deviations = [
      0,
      0,
      PRIOR.lean,
      ...tabulate(2 * arms, (i) => (i < arms ? PRIOR.push : PRIOR.shift)),
    ];
    this.states = [0, 1].map(() => deviations.map(() => 0));
    this.covariance = deviations.map((deviation, i) =>
      deviations.map((_, j) => (i === j ? deviation ** 2 : 0)),
    );
    this.#variance = noise ** 2;
  }

  /** Forgets the ball, and keeps the rest. */
  restart(place: readonly number[]): void {
    const P = this.covariance;
    for (const i of [POSITION, VELOCITY]) P.forEach((row, j) => (row[i] = P[i][j] = 0));
    P[POSITION][POSITION] = 1e-3;
    P[VELOCITY][VELOCITY] = UNKNOWN_SPEED ** 2;
    this.states.forEach((state, axis) => state.splice(POSITION, 2, place[axis], 0));
  }

  /** Lets a step pass. `free` says that nothing but the plate touches the ball. */
  advance(places: readonly number[], free: boolean): void {
    const move = (vector: number[]): void => {
      let acceleration = vector[LEAN];
      for (let arm = 0; arm < places.length; arm++) acceleration += vector[PUSHES + arm] * places[arm];
      vector[POSITION] += (vector[VELOCITY] + (acceleration * STEP) / 2) * STEP;
      vector[VELOCITY] += acceleration * STEP;
    };
    const P = this.covariance;
    for (const vector of [...this.states, ...P]) move(vector);
    // Only the first two rows and columns change, and the rows mirror the columns but for their corner.
    const columns = [POSITION, VELOCITY].map((i) => P.map((row) => row[i]));
    columns.forEach(move);
    [P[POSITION], P[VELOCITY]] = columns;
    P[VELOCITY][POSITION] = P[POSITION][VELOCITY];
    P[VELOCITY][VELOCITY] += (free ? JOSTLE : BLOWS) * STEP;
    P[LEAN][LEAN] += WANDER * STEP;
  }

  /** Takes in a sighting that is `age` s old. */
  correct(place: readonly number[], age: number, places: readonly number[]): void {
    const P = this.covariance;
    const row = [1, -age, 0, ...places.map(() => 0), ...places];
    const cross = P.map((values) => dot(values, row));
    const variance = dot(cross, row) + this.#variance;
    this.states.forEach((state, axis) => {
      const surprise = place[axis] - dot(state, row);
      this.likelihood -= (surprise ** 2 / variance + Math.log(variance)) / 2;
      cross.forEach((value, i) => (state[i] += (value * surprise) / variance));
    });
    P.forEach((values, i) => cross.forEach((value, j) => (values[j] -= (cross[i] * value) / variance)));
  }
}
