import { Matrix, solve } from "ml-matrix";
import type { Point } from "../../../../shared/corner-map.js";
import { BALL_GAIN, dot } from "../../../../shared/numbers.js";
import { sensorKind } from "../../../../shared/parts.js";
import type { Settings } from "../../../../shared/settings.js";
import { tabulate } from "../../../learning/numerics/vectors.js";
import { BallFilter, LEAN, POSITION, PUSHES, VELOCITY } from "./ball-filter.js";
import type { Unrest } from "./miss-spectrum.js";
import { STEP } from "./session.js";

/** An arm follows its place with this time constant. The rest of the lag is a delay. */
const ARM_LAG_SECONDS = 0.03;
const MAX_DELAY_STEPS = 17;
/** A sighting's noise as a share of the plate's width, and the usual delay of each kind of sensor, in steps. */
const NOISE = 0.003;
const USUAL_DELAY = { touch: 2, camera: 5 };
/** The delay is expected about this near to the usual one for its sensor. */
const DELAY_SPREAD_STEPS = 3;
/** The cost of moving an arm, in (m/s² per share)². */
const RELUCTANCE = 0.01;
/** When it forgets: the time constant for the delay, and the variance that each push gains in a second. */
const DELAY_MEMORY_SECONDS = 8;
const PUSH_WANDER = 0.002;

/** A sighting's standard deviation on a calm rig, in m. */
export const usualNoise = (settings: Settings): number => NOISE * settings["plate.width"];

/** What the arms do to the ball, learned a step at a time. There is one filter for each delay, and the likeliest counts. */
export class ArmModel {
  readonly #filters: BallFilter[];
  /** Where the arms were in this step and those before it. */
  readonly #history: (readonly number[])[];
  /** Each delay's likelihood before anything is seen. */
  readonly #priors: number[];

  constructor(places: readonly number[], settings: Settings) {
    const usualDelay = USUAL_DELAY[sensorKind(settings) === "touch" ? "touch" : "camera"];
    this.#history = tabulate(MAX_DELAY_STEPS + 2, () => places);
    this.#filters = tabulate(MAX_DELAY_STEPS + 1, () => new BallFilter(places.length, usualNoise(settings)));
    this.#priors = this.#filters.map((_, delay) => -(((delay - usualDelay) / DELAY_SPREAD_STEPS) ** 2) / 2);
    this.#filters.forEach((filter, delay) => (filter.likelihood = this.#priors[delay]));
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
    return this.#delay * STEP + ARM_LAG_SECONDS;
  }

  /** The tilt along x and y that each arm makes, in rad per share of its travel. */
  get effects(): Point[] {
    return this.#history[0].map((_, arm) => this.#tilt(PUSHES + arm));
  }

  /** How far each arm slides the ball's picture along x and y, in m per share of its travel. */
  get shifts(): Point[] {
    const [x, y] = this.#best.states;
    return this.#history[0].map((_, arm, { length }) => [x[PUSHES + length + arm], y[PUSHES + length + arm]]);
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
  advance(places: readonly number[], unrest: Unrest, ball?: "free" | "touched"): void {
    const history = this.#history;
    const share = 1 - Math.exp(-STEP / ARM_LAG_SECONDS);
    if (ball)
      this.#filters.forEach((filter, delay) => filter.advance(history[delay], ball === "free", unrest));
    history.unshift(history[0].map((place, arm) => place + share * (places[arm] - place)));
    history.pop();
  }

  /** Forgets a step's worth, so that what a blow or a hand once taught it does not last. */
  forget(): void {
    this.#filters.forEach((filter, delay) => {
      filter.likelihood += ((this.#priors[delay] - filter.likelihood) * STEP) / DELAY_MEMORY_SECONDS;
      for (let i = PUSHES; i < PUSHES + this.#history[0].length; i++)
        filter.covariance[i][i] += PUSH_WANDER * STEP;
    });
  }

  /** Gives back this share of the uncertainty that it started with. */
  doubt(share: number): void {
    for (const filter of this.#filters) filter.doubt(share);
  }

  restart(place: Point): void {
    for (const filter of this.#filters) filter.restart(place);
  }

  /** As `BallFilter.correct`. */
  correct(place: Point, age: number, unrest: Unrest): number[] {
    const likeliest = this.#delay;
    return this.#filters.map((filter, delay) => filter.correct(place, age, this.#history[delay + 1], unrest))[
      likeliest
    ];
  }

  /** How far a sighting is from where the ball was thought to be, in m. */
  missOf([x, y]: Point): number {
    const [alongX, alongY] = this.#best.states;
    return Math.hypot(x - alongX[POSITION], y - alongY[POSITION]);
  }

  /** Moves the lean as if each arm had slipped by its entry in `shares`, and makes it less sure by `doubt` rad. */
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

  /** The ball's position and velocity along x and y, `later` s after the next command takes hold. */
  foresee(later: number): { position: number; velocity: number }[] {
    const pending = this.#history.slice(0, this.#delay + 1).toReversed();
    pending.push(...tabulate(1 + Math.round(later / STEP), () => this.#history[0]));
    return this.#best.states.map((state) => {
      let [position, velocity] = [state[POSITION], state[VELOCITY]];
      for (const places of pending) {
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
