// What visitors do to the ball of a simulated rig.
import type { Mechanics } from "../host-trainer/simulator/model.js";
import { Physics } from "../host-trainer/simulator/physics.js";
import type { SimulatedRig } from "../host-trainer/simulator/simulated-rig.js";
import type { Point } from "../shared/corner-map.js";
import { ease } from "../shared/numbers.js";

/** In ms. */
const TICK = 10;
/** A hand carries the ball at this mean speed unless told otherwise, in m/s. */
const CARRYING_SPEED = 0.1;
/** A hand's tremor, and its slower sway, in rad/s for x and y. */
const TREMOR = [53, 61];
const SWAY = [2.3, 1.7];

/** Balls to swap in, by what they change. A hollow ball rolls with 3/5 of gravity, where a solid one has 5/7. */
export const BALLS = {
  same: (): Partial<Mechanics> => ({}),
  hollow: ({ ballGain, ballWeight }: Mechanics) => ({
    ballGain: 0.84 * ballGain,
    ballWeight: ballWeight / 4,
  }),
  heavier: ({ ballWeight }: Mechanics) => ({ ballWeight: 2 * ballWeight }),
  stickier: () => ({ rollingFriction: 0.1 }),
};

/** A stranger's hand. The rig needs a model with `mechanics` of its own, which `swap` changes. */
export class Visitor {
  /** Called every 10 ms while the visitor lets time pass. */
  onTick: (() => void) | undefined;
  readonly #rig: SimulatedRig;
  readonly #physics: Physics;
  readonly #firstBall: Mechanics;

  constructor(rig: SimulatedRig) {
    const { physics, model } = rig.hardware;
    if (!(physics instanceof Physics)) throw new Error("A visitor needs the simulator's own physics.");
    this.#rig = rig;
    this.#physics = physics;
    this.#firstBall = { ...model.mechanics };
  }

  /** Where the ball is, in m. */
  get place(): Point {
    const [x, y] = this.#physics.axes;
    return [x.position, y.position];
  }

  /** Holds the ball where it is, with a tremor of that many m. */
  hold(milliseconds: number, tremor = 0): void {
    const from = this.place;
    this.#guide(milliseconds, (i, ms) => {
      const seconds = ms / 1000;
      return from[i] + (tremor * (Math.sin(TREMOR[i] * seconds) + Math.sin(SWAY[i] * seconds))) / 2;
    });
  }

  /** Drags the ball to a place, and goes on holding it. */
  drag(to: Point, speed = CARRYING_SPEED): void {
    const from = this.place;
    const milliseconds =
      TICK * Math.ceil((1000 * Math.hypot(to[0] - from[0], to[1] - from[1])) / speed / TICK);
    this.#guide(milliseconds, (i, ms) => from[i] + (to[i] - from[i]) * ease(ms / milliseconds));
  }

  /** Keeps the ball off the plate for a while, and sets it down at a place, still held. */
  take(milliseconds: number, backAt: Point): void {
    const { hand, camera } = this.#rig.hardware;
    hand.away = camera.covered = true;
    this.#physics.takeOff();
    this.wait(milliseconds);
    camera.covered = false;
    this.#physics.hold(backAt);
  }

  swap(ball: keyof typeof BALLS): void {
    const { ballGain, ballWeight, rollingFriction } = this.#firstBall;
    const { mechanics } = this.#rig.hardware.model;
    Object.assign(mechanics, { ballGain, ballWeight, rollingFriction }, BALLS[ball](this.#firstBall));
  }

  /** From now on, someone puts a ball that falls back on the plate. */
  letGo(): void {
    this.#physics.letGo();
    this.#rig.hardware.hand.away = false;
  }

  wait(milliseconds: number): void {
    for (let ms = 0; ms < milliseconds; ms += TICK) {
      this.#rig.advance(TICK);
      this.onTick?.();
    }
  }

  #guide(milliseconds: number, way: (axis: number, milliseconds: number) => number): void {
    this.#rig.hardware.hand.away = true;
    for (let ms = TICK; ms <= milliseconds; ms += TICK) {
      this.#physics.hold([way(0, ms), way(1, ms)]);
      this.wait(TICK);
    }
  }
}
