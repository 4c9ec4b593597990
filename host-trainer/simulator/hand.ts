import { Random } from "../../shared/random.js";
import type { Point } from "../../shared/corner-map.js";
import type { HandRequest } from "../link/hand-requests.js";
import { StepperArm } from "./arms.js";
import { PHYSICS_STEP } from "./model.js";
import type { World } from "./physics.js";

/** In s: to notice and fetch the ball, and to hold it before letting go. */
const FETCHING = 2;
const HOLDING = 1;
/** By how much a hand misses a mark, and the middle when it is in a hurry: standard deviations in m. */
const MISS = { mark: 0.001, place: 0.004 };
/** The plate is steady while no arm is further than this from where it was, in rad. */
const STEADY = 0.05;

/** The user at a simulated rig. Unless asked for something else, they put a ball that is off back on a steady plate. */
export class Hand {
  /** They have walked away. */
  away = false;
  readonly #world: World;
  readonly #random: Random;
  #request: HandRequest = "place";
  #time = 0;
  #angles: number[] = [];

  constructor(world: World, seed: number) {
    this.#world = world;
    this.#random = new Random(seed + 7919);
  }

  take(request: HandRequest): void {
    const { ball, arms = [] } = this.#world;
    if (this.away) return;
    if (request === "rest") {
      for (const arm of arms) if (arm instanceof StepperArm && !arm.powered) arm.angle = arm.rest;
      return;
    }
    const repeated = request === "place" && this.#request === "place";
    if (repeated && ball?.state !== "rolling") return;
    this.#request = request;
    this.#time = 0;
    ball?.takeOff();
  }

  /** Lets one physics step pass. */
  step(): void {
    const { ball, arms } = this.#world;
    const request = this.#request;
    if (!ball || !arms || this.away || request === "remove" || ball.state === "rolling") return;
    this.#time += PHYSICS_STEP;
    if (ball.state === "held") {
      if (request !== "place" || this.#time < HOLDING) return;
      ball.letGo();
      this.#time = 0;
    } else if (
      !arms.every(({ powered, angle }, i) => powered && Math.abs(angle - this.#angles[i]) < STEADY)
    ) {
      this.#angles = arms.map(({ angle }) => angle);
      this.#time = 0;
    } else if (this.#time > FETCHING) {
      ball.hold(
        typeof request === "string" ? this.#near([0, 0], MISS.place) : this.#near(request.mark, MISS.mark),
      );
      this.#time = 0;
    }
  }

  #near([x, y]: Point, miss: number): Point {
    return [x + miss * this.#random.normal(), y + miss * this.#random.normal()];
  }
}
