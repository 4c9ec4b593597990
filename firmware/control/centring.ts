import type { Balancer } from "./balancer.js";
import type { Catching } from "./catcher.js";

/** The ball is calm near the middle and slow, in half widths and half widths a second, for `CALM_SECONDS`. */
const CALM_PLACE = 0.25;
const CALM_SPEED = 0.5;
const CALM_SECONDS = 1.5;
/** After this long it is as calm as it will get. */
const PATIENCE_SECONDS = 8;

/** Calms the ball by balancing it in the middle, which also finds the level for the law to start from. */
export class Centring implements Catching {
  readonly atRim = false;
  readonly #balancer: Balancer;
  readonly #dt: number;
  #time = 0;
  #calmFor = 0;

  constructor(balancer: Balancer, dt: number) {
    this.#balancer = balancer;
    this.#dt = dt;
  }

  get done(): boolean {
    return this.#calmFor >= CALM_SECONDS || this.#time >= PATIENCE_SECONDS;
  }

  reset(levelKnown: boolean): void {
    this.#time = this.#calmFor = 0;
    this.#balancer.reset(levelKnown);
  }

  step(): void {
    const balancer = this.#balancer;
    balancer.tilt.axis.reference = 0;
    balancer.steer(0);
  }

  prepare(): void {
    const { tilt, velocity } = this.#balancer;
    const { position, halfWidth } = tilt.axis;
    const calm = Math.abs(position) < CALM_PLACE * halfWidth && Math.abs(velocity) < CALM_SPEED * halfWidth;
    this.#time += this.#dt;
    this.#calmFor = Math.max(0, Math.min(CALM_SECONDS, this.#calmFor + (calm ? this.#dt : -this.#dt)));
    this.#balancer.predict();
  }
}
