import { BLIND_SPELL } from "../../shared/protocol.js";
import { NEAR_RIM, NEAR_RIM_WHEN_STEEP } from "../../shared/thresholds.js";
import type { Outcome } from "./modes/mode.js";
import { Obedience } from "./obedience.js";
import type { Plate } from "./plate.js";
import { Waiting } from "./waiting.js";

/** It looks at the ball about this often, in s, however short a step is. */
const TURN_SECONDS = 0.04;
/** In s, where setup has not measured them: a servo's lag, and the sensor's delay under plain gains. */
const ASSUMED_LAG = Object.freeze({ servo: 0.06, sensor: 0.08 });
/** No sticky ball on a leaning desk ignores this tilt from level, in rad. Servos with a low limit get a share of that. */
const STEEP = 0.09;
const STEEP_SHARE = 0.8;
/** That tilt would fling a ball off a plate with no rim. There, this much more than when it came to lie amiss is enough. */
const STEEPER = 0.05;
const AMISS_SECONDS = 1;
/** A ball is held once it has ignored such a tilt for this long, in s. */
const IGNORING_SECONDS = 0.15;
/**
 * A hand does not follow the reference. So a ball rolls freely if it has moved within `ROLLED_SECONDS`, and is either
 * `CLOSE` to its reference, in half widths, or misses the reference's velocity by less than the share `PACE`.
 */
const ROLLED_SECONDS = 2;
const CLOSE = 0.04;
const PACE = 0.5;

/**
 * Notices that a hand holds or drags the ball, and then has the plate wait for it. In between it learns each axis's
 * `level`, which is where the plate waits, and what a steep tilt is counted from.
 */
export class HoldWatch {
  held = false;
  readonly #plate: Plate;
  readonly #waiting: Waiting;
  readonly #x: Obedience;
  readonly #y: Obedience;
  readonly #stride: number;
  readonly #seconds: number;
  readonly #steep: number;
  readonly #squareMove: number;
  readonly #squareClose: number;
  #countdown = 0;
  #dead = false;
  /** As of the last turn: whether the ball's place was known, its trail, and whether it rolled freely. */
  #known = false;
  #trail = -1;
  #rolling = false;
  #referenceX = 0;
  #referenceY = 0;
  #ignoredFor = 0;
  /** Where the ball last came to lie, the tilt that it ignored then, and the seconds since. */
  #stillX = 0;
  #stillY = 0;
  #restingX = 0;
  #restingY = 0;
  #stillFor = 0;

  /** A full law has learned the `sensorDelay`, in s. */
  constructor(plate: Plate, sensorDelay: number = ASSUMED_LAG.sensor) {
    const { tilts, axes, sluggish, settings, dt } = plate;
    const [x, y] = axes;
    const seconds = (this.#seconds = dt * (this.#stride = Math.max(1, Math.round(TURN_SECONDS / dt))));
    // How late the ball shows a tilt: one that an encoder measured, or else one that was sent.
    const lag =
      settings["calibration.lag"] || sensorDelay + (sluggish ? seconds / 2 : seconds + ASSUMED_LAG.servo);
    this.#plate = plate;
    this.#x = new Obedience(tilts[0], sluggish, lag, seconds);
    this.#y = new Obedience(tilts[1], sluggish, lag, seconds);
    this.#steep = sluggish ? STEEP : Math.min(STEEP, STEEP_SHARE * x.limit);
    this.#squareMove = Math.max(x.leastMove, y.leastMove) ** 2;
    this.#squareClose = (CLOSE * Math.max(x.halfWidth, y.halfWidth)) ** 2;
    this.#waiting = new Waiting(plate, [this.#x, this.#y], lag, seconds);
  }

  /** When tracking starts. */
  reset(): void {
    const { axes } = this.#plate;
    // Shaking may have found a trim.
    for (let i = 0; i < 2; i++) if (axes[i].level === 0) axes[i].level = axes[i].trim;
    this.held = this.#dead = this.#known = this.#rolling = false;
    this.#trail = -1;
  }

  /** While `held`: sets both commands. */
  step(): Outcome {
    this.#waiting.steer();
    return this.#dead ? "no-response" : "running";
  }

  /**
   * Every step, once the motors have their commands. `guided` says that the axes' references are where the ball should
   * be, and not just where it is. Returns whether `held` has changed.
   */
  update(guided: boolean): boolean {
    const { ball } = this.#plate;
    const { held } = this;
    if (!ball.known) {
      if (this.#known) this.#lose();
      if (ball.blindFor > BLIND_SPELL) this.held = false;
    } else if (--this.#countdown <= 0) {
      this.#countdown = this.#stride;
      this.#known = true;
      if (this.#trail !== ball.trailNumber) this.#pickUp();
      this.#x.update();
      this.#y.update();
      if (held) this.#wait();
      else this.#watch(guided);
    }
    ball.grip = this.held ? "held" : this.#rolling ? "free" : "unsure";
    return held !== this.held;
  }

  /** A ball that falls off puts the level in doubt. What the balancers make of it must not be undone. */
  #lose(): void {
    const { axes, outline } = this.#plate;
    this.#known = this.#rolling = false;
    if (outline.rim || outline.encloses(axes[0].position, axes[1].position, NEAR_RIM)) return;
    if (this.held) this.#waiting.learnFromRunaway();
    else for (let i = 0; i < 2; i++) axes[i].level = axes[i].trim;
  }

  #pickUp(): void {
    this.#trail = this.#plate.ball.trailNumber;
    this.#x.restart();
    this.#y.restart();
    this.#settle(ROLLED_SECONDS);
  }

  #settle(stillFor: number): void {
    const x = this.#x;
    const y = this.#y;
    this.#stillX = x.place;
    this.#stillY = y.place;
    this.#restingX = x.given - x.shown;
    this.#restingY = y.given - y.shown;
    this.#stillFor = stillFor;
  }

  #wait(): void {
    const verdict = this.#waiting.judge();
    if (verdict === "dead") this.#dead = true;
    if (verdict !== "free") return;
    this.held = false;
    this.#settle(0);
  }

  #watch(guided: boolean): void {
    const { axes, ball, outline } = this.#plate;
    const x = this.#x;
    const y = this.#y;
    const seconds = this.#seconds;
    const onCourse = this.#isOnCourse() && guided;
    const stillFor = (this.#stillFor += seconds);
    if (square(x.place - this.#stillX, y.place - this.#stillY) > this.#squareMove) this.#settle(0);
    const ignores =
      this.#pulls(0, x.ignored(axes[0].level, this.#steep)) ||
      this.#pulls(1, y.ignored(axes[1].level, this.#steep)) ||
      (!outline.rim &&
        !onCourse &&
        stillFor > AMISS_SECONDS &&
        (x.ignored(this.#restingX, STEEPER) !== 0 || y.ignored(this.#restingY, STEEPER) !== 0));
    if (ignores) this.#ignoredFor += seconds;
    else if (this.#ignoredFor > 0) this.#ignoredFor -= seconds;
    this.held = this.#ignoredFor > IGNORING_SECONDS || ball.unresponsive;
    this.#rolling = onCourse && stillFor < ROLLED_SECONDS && !this.held;
    if (this.held) {
      this.#ignoredFor = 0;
      this.#waiting.begin();
    } else if (this.#rolling) {
      x.learnLevel();
      y.learnLevel();
    }
  }

  /** Whether a tilt with that sign should move the ball. The rim may hold it, and a round one along both axes at once. */
  #pulls(axis: number, sign: number): boolean {
    if (sign === 0) return false;
    const { axes, outline } = this.#plate;
    const outward = (sign * axes[axis].position) / axes[axis].halfWidth;
    if (!outline.rim || outward <= 0) return true;
    if (!outline.round) return outward < NEAR_RIM_WHEN_STEEP;
    return outline.encloses(axes[0].position, axes[1].position, NEAR_RIM_WHEN_STEEP);
  }

  #isOnCourse(): boolean {
    const { axes } = this.#plate;
    const { position: x, reference: referenceX } = axes[0];
    const { position: y, reference: referenceY } = axes[1];
    const speedX = (referenceX - this.#referenceX) / this.#seconds;
    const speedY = (referenceY - this.#referenceY) / this.#seconds;
    this.#referenceX = referenceX;
    this.#referenceY = referenceY;
    return (
      square(x - referenceX, y - referenceY) < this.#squareClose ||
      square(this.#x.speed - speedX, this.#y.speed - speedY) < PACE * PACE * square(speedX, speedY)
    );
  }
}

function square(x: number, y: number): number {
  return x * x + y * y;
}
