import { Matrix, solve } from "ml-matrix";
import type { Point } from "../../../../shared/corner-map.js";
import { BALL_GAIN, dot } from "../../../../shared/numbers.js";
import { tabulate } from "../../../learning/numerics/vectors.js";
import { BallFilter, LEAN, POSITION, PUSHES, VELOCITY } from "./ball-filter.js";
import { STEP } from "./session.js";

/** An arm follows its place with this time constant, in s. The rest of the lag is a delay of up to so many steps. */
const ARM_LAG = 0.03;
const MAX_DELAY = 17;
/** The delay is expected within about so many steps of the usual one for its sensor. */
const DELAY_SPREAD = 3;
/** The cost of moving an arm, in (m/s² per share)². */
const RELUCTANCE = 0.01;

/** What the arms do to the ball, learned a step at a time. There is one filter for each delay, and the likeliest counts. */
export class ArmModel {
  readonly #filters: BallFilter[];
  /** Where the arms were in this step and those before it. */
  readonly #history: (readonly number[])[];

  /** `noise` is a sighting's standard deviation in m, and `usualDelay` is in steps. */
  constructor(places: readonly number[], noise: number, usualDelay: number) {
    this.#history = tabulate(MAX_DELAY + 2, () => places);
    this.#filters = tabulate(MAX_DELAY + 1, () => new BallFilter(places.length, noise));
    this.#filters.forEach(
      (filter, delay) => (filter.likelihood = -(((delay - usualDelay) / DELAY_SPREAD) ** 2) / 2),
    );
  }

  get #delay(): number {
    const likelihoods = this.#filters.map(({ likelihood }) => likelihood);
    return likelihoods.indexOf(Math.max(...likelihoods));
  }

  get #best(): BallFilter {
    return this.#filters[this.#delay];
  }

  /** From an arm's command to the sighting that shows it, in s. */
  get lag(): number {
    return this.#delay * STEP + ARM_LAG;
  }

  /** The tilt along x and y that each arm makes, in rad per share of its travel. */
  get effects(): Point[] {
    return this.#history[0].map((_, arm) => this.#tilt(PUSHES + arm));
  }

  /** The tilt with all arms at 0, in rad. */
  get lean(): Point {
    return this.#tilt(LEAN);
  }

  /** How hard each arm may turn out to push the ball, in m/s² per share. */
  get strengths(): number[] {
    const { states, covariance } = this.#best;
    return this.#history[0].map((_, arm) => {
      const i = PUSHES + arm;
      return Math.sqrt(states[0][i] ** 2 + states[1][i] ** 2 + 2 * covariance[i][i]);
    });
  }

  /** Lets a step pass, at whose end the arms were sent to `places`. With no `ball` there is nothing to follow. */
  advance(places: readonly number[], ball?: "free" | "touched"): void {
    const history = this.#history;
    const share = 1 - Math.exp(-STEP / ARM_LAG);
    if (ball) this.#filters.forEach((filter, delay) => filter.advance(history[delay], ball === "free"));
    history.unshift(history[0].map((place, arm) => place + share * (places[arm] - place)));
    history.pop();
  }

  restart(place: Point): void {
    for (const filter of this.#filters) filter.restart(place);
  }

  correct(place: Point, age: number): void {
    this.#filters.forEach((filter, delay) => filter.correct(place, age, this.#history[delay + 1]));
  }

  /** How far a sighting is from where the ball was thought to be, in m. */
  missOf([x, y]: Point): number {
    const [alongX, alongY] = this.#best.states;
    return Math.hypot(x - alongX[POSITION], y - alongY[POSITION]);
  }

  /** Moves the lean as if each arm had slipped by so many shares, and makes it less sure by `doubt` rad. */
  slip(shares: readonly number[], doubt: number): void {
    for (const { states, covariance } of this.#filters) {
      for (const state of states) state[LEAN] += dot(shares, state.slice(PUSHES));
      covariance[LEAN][LEAN] += (BALL_GAIN * doubt) ** 2;
    }
  }

  /** An arm's places count the other way from now on. */
  reverse(arm: number): void {
    for (const { states, covariance } of this.#filters) {
      for (const i of [PUSHES + arm, PUSHES + this.#history[0].length + arm]) {
        for (const vector of [...states, ...covariance]) vector[i] *= -1;
        covariance[i] = covariance[i].map((value) => -value);
      }
    }
  }

  /** The ball's position and velocity along x and y, by the time that the next command takes hold. */
  foresee(): { position: number; velocity: number }[] {
    const pending = this.#history.slice(0, this.#delay + 1).toReversed();
    return this.#best.states.map((state) => {
      let [position, velocity] = [state[POSITION], state[VELOCITY]];
      for (const places of [...pending, this.#history[0]]) {
        velocity += (state[LEAN] + dot(places, state.slice(PUSHES))) * STEP;
        position += velocity * STEP;
      }
      return { position, velocity };
    });
  }

  /** The places that are expected to come closest to an acceleration. They are wary of an arm that is not yet known. */
  placesFor(acceleration: readonly number[]): number[] {
    const { states, covariance } = this.#best;
    const arms = this.#history[0].map((_, arm) => PUSHES + arm);
    const [x, y] = states;
    const square = arms.map((i) =>
      arms.map((j) => x[i] * x[j] + y[i] * y[j] + 2 * covariance[i][j] + (i === j ? RELUCTANCE : 0)),
    );
    const wanted = arms.map(
      (i) =>
        x[i] * (acceleration[0] - x[LEAN]) + y[i] * (acceleration[1] - y[LEAN]) - 2 * covariance[i][LEAN],
    );
    return solve(new Matrix(square), Matrix.columnVector(wanted)).to1DArray();
  }

  #tilt(index: number): Point {
    const [x, y] = this.#best.states;
    return [x[index] / BALL_GAIN, y[index] / BALL_GAIN];
  }
}
