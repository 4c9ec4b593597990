import { leastMixing, mixingOf } from "../../shared/mixing.js";
import { BALL_GAIN, clamp } from "../../shared/numbers.js";
import { isGimbal, isMixed } from "../../shared/parts.js";
import type { Observed, ObservedStep } from "./observed.js";

/** How the ball answers the plate, and how a predictor of it corrects itself. */
export interface MotionModel {
  /** From a servo's command, or a motor's encoder, to the sighting, in s. */
  delay: number;
  /** The share of `delay` that is a gradual lag, as a servo's is. */
  lagShare: number;
  /** The whole slack, in rad of the plate. */
  backlash: number;
  /** How fast the ball's weight tips a light plate through that slack: in rad/s for each m that it lies off the middle. */
  tipping: number;
  /** For how many s the plate keeps its speed within the slack. */
  glide: number;
  /** The share of the drive's moves that stiff joints pass on to it there. */
  drag: number;
  /** The tilt that the ball's friction takes, in rad. */
  friction: number;
  /** 1 if friction opposes the ball's direction of travel, and 0 if it acts on each axis alone. */
  roundness: number;
  /** The ball's acceleration along an axis, over a solid ball's: from that axis's tilt, and from the other's. */
  gainX: number;
  gainY: number;
  crossX: number;
  crossY: number;
  /** The tilt at which the ball rests in the middle, in rad. */
  levelX: number;
  levelY: number;
  /** How far a tilt moves the ball in the picture, in m per rad: the plate lies above its pivot. */
  sway: number;
  /** The plate's sag, or the lens's bend, in m/s² per m. */
  spring: number;
  /** The corrections for each m of surprise: to the position, and in 1/s and 1/s² to the speed and the slope. */
  toPosition: number;
  toSpeed: number;
  toSlope: number;
  /** The share of a surprise that the next one repeats. */
  colour: number;
}

/** In s: the step of the plate's motion, how long the predictor may go blind, and how long it takes to settle. */
const FINE_STEP = 0.01;
const BLIND = 0.3;
const SETTLING = 0.6;

/** The ball's speed is first taken over this many s. */
const FIRST_SPEED = 0.12;

/** Predicts each sighting of a run from the ones before it and from the plate's tilt. */
export class MotionPredictor {
  /** How many surprises `surprises` gives. */
  readonly count: number;
  readonly #dt: number;
  readonly #servo: boolean;
  readonly #parts: number;
  /** For x and y in turn: the sighting, and the command or the encoder's angle. */
  readonly #places: Float64Array;
  readonly #drives: Float64Array;
  readonly #roles: Role[];
  /** For each actuator: the direction in which it tilts the plate, and the tilt that its move makes. */
  readonly #arms: { x: number; y: number; backX: number; backY: number }[];
  /** The time integral of the tilt along x and y in turn, at each fine step, and what it was worked out for. */
  readonly #swept: Float64Array;
  #sweptFor = "";

  constructor({ dt, servo, settings }: Observed, steps: readonly ObservedStep[]) {
    this.#dt = dt;
    this.#servo = servo;
    this.#parts = Math.max(1, Math.round(dt / FINE_STEP));
    this.#places = Float64Array.from(steps.flatMap(({ axes }) => axes.map(({ position }) => position)));
    this.#drives = Float64Array.from(
      steps.flatMap(({ axes }) => axes.map(({ command, angle }) => (servo ? command : angle))),
    );
    // Until the gains steer, arms also move by a trim that is not streamed.
    this.#roles = rolesOf(steps, dt, !isGimbal(settings));
    this.count = 2 * this.#roles.filter((role) => role === "count").length;
    const directions = isMixed(settings)
      ? mixingOf(settings).map(({ x, y }) => [x / Math.hypot(x, y), y / Math.hypot(x, y)] as const)
      : ([
          [1, 0],
          [0, 1],
        ] as const);
    const back = leastMixing(directions, [0, 0]);
    this.#arms = directions.map(([x, y], i) => ({ x, y, backX: back[i].x, backY: back[i].y }));
    this.#swept = new Float64Array(2 * (steps.length * this.#parts + 1));
  }

  /** By how much each sighting misses its prediction, in m: x and y in turn. */
  surprises(model: MotionModel): Float64Array {
    this.#sweep(model);
    const { gainX, gainY, crossX, crossY, levelX, levelY, sway, spring, colour, roundness } = model;
    const [dt, parts, places, roles] = [this.#dt, this.#parts, this.#places, this.#roles];
    const late = (model.delay * (1 - model.lagShare) * parts) / dt;
    const loss = BALL_GAIN * model.friction * dt;
    const [toPosition, toSpeed, toSlope] = [model.toPosition, model.toSpeed, model.toSlope];
    const ahead = Math.max(1, Math.round(FIRST_SPEED / dt));
    const surprises = new Float64Array(this.count);
    let [x, y, speedX, speedY, slopeX, slopeY, lastX, lastY, filled] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
    for (let k = 0; k < roles.length; k++) {
      const role = roles[k];
      if (role === "skip") continue;
      const now = k * parts - late;
      // The tilt from just before: this step's own command would give its sighting away.
      const seenX = places[2 * k] - sway * this.#tilt(0, now - 1, 1);
      const seenY = places[2 * k + 1] - sway * this.#tilt(1, now - 1, 1);
      if (role === "start") {
        x = seenX;
        y = seenY;
        const until = Math.min(roles.length - 1, k + ahead);
        speedX = (places[2 * until] - places[2 * k]) / (ahead * dt);
        speedY = (places[2 * until + 1] - places[2 * k + 1]) / (ahead * dt);
      }
      const missX = role === "coast" ? 0 : seenX - x;
      const missY = role === "coast" ? 0 : seenY - y;
      if (role === "count") {
        surprises[filled++] = missX - colour * lastX;
        surprises[filled++] = missY - colour * lastY;
      }
      lastX = missX;
      lastY = missY;
      x += toPosition * missX;
      y += toPosition * missY;
      speedX += toSpeed * missX;
      speedY += toSpeed * missY;
      slopeX += toSlope * missX;
      slopeY += toSlope * missY;

      const tiltX = this.#tilt(0, now, parts) - levelX;
      const tiltY = this.#tilt(1, now, parts) - levelY;
      const freeX = speedX + (BALL_GAIN * (gainX * tiltX + crossX * tiltY) + spring * x + slopeX) * dt;
      const freeY = speedY + (BALL_GAIN * (gainY * tiltY + crossY * tiltX) + spring * y + slopeY) * dt;
      const floor = loss * loss + 1e-18;
      const nextX = freeX * (1 - loss / Math.sqrt(freeX * freeX + (roundness * freeY) ** 2 + floor));
      const nextY = freeY * (1 - loss / Math.sqrt(freeY * freeY + (roundness * freeX) ** 2 + floor));
      x += ((speedX + nextX) / 2) * dt;
      y += ((speedY + nextY) / 2) * dt;
      speedX = nextX;
      speedY = nextY;
    }
    return surprises;
  }

  /** An axis's mean tilt over `length` fine steps from `from`. */
  #tilt(axis: number, from: number, length: number): number {
    const start = from < 0 ? 0 : from;
    return (this.#sweptAt(axis, start + length) - this.#sweptAt(axis, start)) / length;
  }

  #sweptAt(axis: number, time: number): number {
    const swept = this.#swept;
    const whole = Math.min(Math.floor(time), swept.length / 2 - 2);
    const before = swept[2 * whole + axis];
    return before + (time - whole) * (swept[2 * whole + 2 + axis] - before);
  }

  /** Takes the drive through two equal lags, and then through each actuator's slack. */
  #sweep({ delay, lagShare, backlash, tipping, glide, drag }: MotionModel): void {
    const lag = delay * lagShare;
    // The ball is where a later sighting shows it, but not so much later as to give the predicted one away.
    const ahead = tipping > 0 ? Math.max(0, (delay - lag) / this.#dt - 1) : 0;
    const key = `${lag} ${backlash} ${tipping} ${glide} ${drag} ${ahead}`;
    if (key === this.#sweptFor) return;
    this.#sweptFor = key;
    const [parts, drives, arms, swept] = [this.#parts, this.#drives, this.#arms, this.#swept];
    const places = this.#places;
    const tip = (tipping * this.#dt) / parts;
    const kept = glide / (glide + this.#dt / parts);
    const following = 1 / (1 + (lag * parts) / (2 * this.#dt));
    let [earlyX, earlyY, lateX, lateY] = [drives[0], drives[1], drives[0], drives[1]];
    const felt = Float64Array.from(arms, ({ x, y }) => x * lateX + y * lateY);
    const lastDriven = felt.slice();
    const moves = new Float64Array(arms.length);
    for (let k = 0, at = 0; k < drives.length; k += 2) {
      // A command stands for a whole step, while an encoder's angle moves on to the next.
      const next = this.#servo || k + 2 === drives.length ? k : k + 2;
      const from = Math.min(k + 2 * Math.floor(ahead), drives.length - 4);
      const ballX = places[from] + (ahead % 1) * (places[from + 2] - places[from]);
      const ballY = places[from + 1] + (ahead % 1) * (places[from + 3] - places[from + 1]);
      for (let part = 0; part < parts; part++, at += 2) {
        const share = (part + 0.5) / parts;
        earlyX += following * (drives[k] + share * (drives[next] - drives[k]) - earlyX);
        earlyY += following * (drives[k + 1] + share * (drives[next + 1] - drives[k + 1]) - earlyY);
        lateX += following * (earlyX - lateX);
        lateY += following * (earlyY - lateY);
        swept[at + 2] = swept[at];
        swept[at + 3] = swept[at + 1];
        for (let i = 0; i < arms.length; i++) {
          const arm = arms[i];
          const driven = arm.x * lateX + arm.y * lateY;
          const urge = tip * (arm.x * ballX + arm.y * ballY) + drag * (driven - lastDriven[i]);
          const free = felt[i] + kept * moves[i] + (1 - kept) * urge;
          moves[i] = driven + clamp(free - driven, backlash / 2) - felt[i];
          felt[i] += moves[i];
          lastDriven[i] = driven;
          swept[at + 2] += arm.backX * felt[i];
          swept[at + 3] += arm.backY * felt[i];
        }
      }
    }
  }
}

/** What the predictor does with a step. It corrects itself on `settle` and `count`, and only `count` is judged. */
type Role = "skip" | "start" | "coast" | "settle" | "count";

function rolesOf(steps: readonly ObservedStep[], dt: number, onlySteering: boolean): Role[] {
  let running = false;
  let [blind, unsettled] = [0, 0];
  return steps.map(({ joined, seen, rolling, steering }, k) => {
    blind = seen ? 0 : blind + dt;
    const usable = (rolling || !seen) && blind <= BLIND && (steering || !onlySteering);
    running &&= usable && joined;
    if (!running) {
      if (!(running = usable && rolling)) return "skip";
      unsettled = SETTLING;
      return "start";
    }
    if (!seen) return "coast";
    unsettled -= dt;
    return unsettled > 0 || !steps[k - 1].seen ? "settle" : "count";
  });
}
