import type { Obedience } from "./obedience.js";

/** The ball answers if it follows a tilt by between these shares of what it should. */
const ANSWER = Object.freeze({ least: 0.25, most: 2.5 });

/** How the ball's movement along one axis has matched the tilt over a stretch of time, wherever level lies. */
export class Answer {
  readonly obedience: Obedience;
  /** Since the ball last moved along this axis, in s. */
  stillFor = 0;
  /** Whether it has moved in this stretch. */
  moved = false;
  #stillAt = 0;
  #startedAt = 0;
  /** Sums of the given tilt, of the shown one, and of their products. */
  #count = 0;
  #given = 0;
  #shown = 0;
  #givenGiven = 0;
  #givenShown = 0;
  #shownShown = 0;

  constructor(obedience: Obedience) {
    this.obedience = obedience;
  }

  /** The mean tilt that did not move the ball, in rad. For a free ball, that is level. */
  get unexplained(): number {
    return (this.#given - this.#shown) / this.#count;
  }

  /** The variance of the given tilt, in rad². */
  get swing(): number {
    return this.#covariance(this.#givenGiven, this.#given, this.#given);
  }

  /** The variance of the shown tilt, in rad². */
  get movement(): number {
    return this.#covariance(this.#shownShown, this.#shown, this.#shown);
  }

  /** The variance of what the ball did not follow, in rad². For a held ball, it is all of `swing`, or more. */
  get miss(): number {
    const rest = this.#given - this.#shown;
    return this.#covariance(this.#givenGiven - 2 * this.#givenShown + this.#shownShown, rest, rest);
  }

  /** Whether the ball has roughly followed. A sticky ball on a slow rig passes, and so may a hand, by chance. */
  get follows(): boolean {
    const share = this.#covariance(this.#givenShown, this.#given, this.#shown) / this.swing;
    return share > ANSWER.least && share < ANSWER.most;
  }

  /** Whether the ball has clearly gone the way of this sign since the stretch began. */
  went(sign: number): boolean {
    const { place, tilt } = this.obedience;
    return (sign < 0 ? this.#startedAt - place : place - this.#startedAt) > tilt.axis.leastMove;
  }

  /** Counts the ball as having just come to lie. */
  place(): void {
    this.#stillAt = this.obedience.place;
    this.stillFor = 0;
  }

  /** Starts a new stretch. */
  clear(): void {
    this.moved = false;
    this.#startedAt = this.obedience.place;
    this.#count = this.#given = this.#shown = this.#givenGiven = this.#givenShown = this.#shownShown = 0;
  }

  /** After the obedience's `update`, which comes every so many `seconds`. */
  add(seconds: number): void {
    const { given, shown, place, tilt } = this.obedience;
    const way = place - this.#stillAt;
    this.stillFor += seconds;
    if ((way < 0 ? -way : way) > tilt.axis.leastMove) {
      this.place();
      this.moved = true;
    }
    this.#count++;
    this.#given += given;
    this.#shown += shown;
    this.#givenGiven += given * given;
    this.#givenShown += given * shown;
    this.#shownShown += shown * shown;
  }

  #covariance(products: number, first: number, second: number): number {
    const count = this.#count;
    return (products - (first * second) / count) / count;
  }
}
