import { dot } from "../../../../shared/numbers.js";
import { tabulate } from "../../../learning/numerics/vectors.js";
import type { Unrest } from "./miss-spectrum.js";
import { STEP } from "./session.js";

/** Where things stand in the state. Each arm's push follows, and then each arm's shift. */
export const POSITION = 0;
export const VELOCITY = 1;
/** The picture's sway, now and a quarter of its period later. */
const SWAY = 2;
const SWAY_AHEAD = 3;
export const LEAN = 4;
export const PUSHES = 5;

/** What is expected before anything is seen: standard deviations in m/s² and m, the last two per share of travel. */
const PRIOR = { lean: 0.35, push: 1.3, shift: 0.015 };
/** What the model leaves out, as variances a second: friction and slack, a rim's blows, and a lean that wanders. */
const JOSTLE = 4e-4;
const BLOWS = 0.5;
const WANDER = 2e-5;
/** Of a ball that has just turned up, in m/s. */
const UNKNOWN_SPEED = 0.12;
/** A sway is expected to die down with a time constant of 1 s. This share of it is left after a step. */
const SWAY_KEPT = Math.exp(-STEP / 1);

/**
 * A Kalman filter for the ball and for what moves it. Along each axis, with the arms at `u`:
 *
 *     acceleration = lean + pushes · u        sighting = position + shifts · u + sway
 *
 * The shifts are there because arms slide the plate as well as tilt it, most of all if it stands high above its pivot.
 * The sway is a vibration of known frequency that anything may stir up. Both axes share one covariance.
 */
export class BallFilter {
  /** For x and y. */
  readonly states: number[][];
  readonly covariance: number[][];
  /** Of all sightings so far, as a logarithm. */
  likelihood = 0;
  readonly #variance: number;
  readonly #priorVariances: number[];

  /** `noise` is a sighting's least standard deviation, in m. */
  constructor(arms: number, noise: number) {
    const deviations = [
      ...tabulate(LEAN, () => 0),
      PRIOR.lean,
      ...tabulate(2 * arms, (i) => (i < arms ? PRIOR.push : PRIOR.shift)),
    ];
    this.states = [0, 1].map(() => deviations.map(() => 0));
    this.covariance = deviations.map(() => deviations.map(() => 0));
    this.#variance = noise ** 2;
    this.#priorVariances = deviations.map((deviation) => deviation ** 2);
    this.doubt(1);
  }

  /** Gives back this share of the uncertainty that it started with. */
  doubt(share: number): void {
    this.#priorVariances.forEach((variance, i) => (this.covariance[i][i] += share * variance));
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
  advance(places: readonly number[], free: boolean, { swayHertz, swayVariance }: Unrest): void {
    const turn = 2 * Math.PI * swayHertz * STEP;
    const [cos, sin] = [SWAY_KEPT * Math.cos(turn), SWAY_KEPT * Math.sin(turn)];
    const move = (vector: number[]): void => {
      let acceleration = vector[LEAN];
      for (let arm = 0; arm < places.length; arm++) acceleration += vector[PUSHES + arm] * places[arm];
      vector[POSITION] += (vector[VELOCITY] + (acceleration * STEP) / 2) * STEP;
      vector[VELOCITY] += acceleration * STEP;
      const sway = vector[SWAY];
      vector[SWAY] = cos * sway + sin * vector[SWAY_AHEAD];
      vector[SWAY_AHEAD] = cos * vector[SWAY_AHEAD] - sin * sway;
    };
    const P = this.covariance;
    for (const vector of [...this.states, ...P]) move(vector);
    // Only the rows and columns before the lean change, and the rows mirror the columns but for their corner.
    tabulate(LEAN, (i) => P.map((row) => row[i])).forEach((column, i) => {
      move(column);
      for (let j = 0; j < i; j++) column[j] = P[j][i];
      P[i] = column;
    });
    P[SWAY_AHEAD][SWAY_AHEAD] += 2 * (1 - SWAY_KEPT ** 2) * swayVariance;
    P[VELOCITY][VELOCITY] += (free ? JOSTLE : BLOWS) * STEP;
    P[LEAN][LEAN] += WANDER * STEP;
  }

  /** Takes in a sighting that is `age` s old. Returns by how much it misses the ball's expected place, with the sway. */
  correct(place: readonly number[], age: number, places: readonly number[], unrest: Unrest): number[] {
    const P = this.covariance;
    const turn = 2 * Math.PI * unrest.swayHertz * age;
    const row = [1, -age, Math.cos(turn), -Math.sin(turn), 0, ...places.map(() => 0), ...places];
    const cross = P.map((values) => dot(values, row));
    const variance = dot(cross, row) + Math.max(this.#variance, unrest.noiseVariance);
    const misses = this.states.map((state, axis) => {
      const surprise = place[axis] - dot(state, row);
      const sway = state[SWAY] * row[SWAY] + state[SWAY_AHEAD] * row[SWAY_AHEAD];
      this.likelihood -= (surprise ** 2 / variance + Math.log(variance)) / 2;
      cross.forEach((value, i) => (state[i] += (value * surprise) / variance));
      return surprise + sway;
    });
    P.forEach((values, i) => cross.forEach((value, j) => (values[j] -= (cross[i] * value) / variance)));
    return misses;
  }
}
