import { distance, type Point } from "./picture.js";

/** The share of each new velocity that is taken. */
const VELOCITY_RATE = 0.6;
/** A ball is expected to keep its velocity for this many pictures at most. */
const MOST_COASTING = 3;

/** Where the ball was last seen, and where it should be in the next picture. */
export class Motion {
  /** Pictures since it was seen. */
  missed = 0;
  #last: Point;
  /** In pixels a picture. */
  #velocity = { x: 0, y: 0 };

  constructor(start: Point) {
    this.#last = start;
  }

  get speed(): number {
    return Math.hypot(this.#velocity.x, this.#velocity.y);
  }

  get expected(): Point {
    const pictures = Math.min(this.missed + 1, MOST_COASTING);
    return { x: this.#last.x + pictures * this.#velocity.x, y: this.#last.y + pictures * this.#velocity.y };
  }

  /** How far a place is from where the ball would be if it rolled on, or if it stopped, in pixels. */
  surprise(place: Point): number {
    return Math.min(distance(place, this.expected), distance(place, this.#last));
  }

  rollTo(place: Point): void {
    const pictures = this.missed + 1;
    for (const axis of ["x", "y"] as const) {
      const velocity = (place[axis] - this.#last[axis]) / pictures;
      this.#velocity[axis] += VELOCITY_RATE * (velocity - this.#velocity[axis]);
    }
    this.#last = place;
    this.missed = 0;
  }
}
