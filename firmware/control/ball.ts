import { CornerMap } from "../../shared/corner-map.js";
import { Outline } from "../../shared/outline.js";
import type { BallState } from "../../shared/protocol.js";
import { cornerPixels, halfWidths, lensOf, type Settings } from "../../shared/settings.js";
import type { Sensor } from "../drivers/sensor.js";
import { FrameClock } from "./frame-clock.js";
import { LookAlikes } from "./look-alikes.js";
import type { PlateAxis } from "./plate-axis.js";
import { Trail } from "./trail.js";

/** A sighting further out than this many half widths is not on a plate with a rim. With none, 1 is the end. */
const PLATE_MARGIN = 1.2;
/** A sighting is a jump if it misses the prediction by this share of the half width, plus a drift in m/ms. */
const JUMP_SHARE = 0.05;
const JUMP_DRIFT = 0.00025;
/** The fastest ball that can be picked up, in m/ms. */
const TOP_SPEED = 0.0025;
/** This many sightings in a row that agree with each other are the ball, unless `LookAlikes` objects. */
const CONFIRMATIONS = 3;
const LOST_MS = 200;
const SILENT_MS = 500;

/** Turns a sensor's sightings, on the sensor's clock, into position and velocity on the loop's. */
export class Ball {
  state: BallState = "silent";
  /** Whether the axes hold a usable position. */
  known = false;
  /** Since the last step in which it was seen, in s. */
  blindFor = Infinity;
  /** Changes whenever the ball is picked up anew. */
  trailNumber = 0;
  /** What the mode makes of the ball in this step. A mode that looks out for hands also judges the servos. */
  grip: "unwatched" | "unsure" | "free" | "held" = "unwatched";
  /** Set by the mechanism for such a mode, in place of a trip: the ball has not answered a steep tilt. */
  unresponsive = false;
  readonly sensor: Sensor;
  readonly lookAlikes: LookAlikes;
  readonly #map: CornerMap | undefined;
  readonly #outline: Outline;
  readonly #margin: number;
  readonly #jump: number;
  readonly #stepSeconds: number;
  readonly #clock = new FrameClock();
  #trail = new Trail();
  #rival = new Trail();
  /** Whether the axes' last position came from the present trail. */
  #continuous = false;
  /** Whether it was also seen there, so that the way from there gives the velocity. */
  #measured = false;
  #inView = false;
  /** Whether what the sensor shows lies off the plate, or is a suspect. */
  #refused = false;

  constructor(sensor: Sensor, settings: Settings) {
    const [halfX, halfY] = halfWidths(settings);
    const calibrated = settings["calibration.stage"] === "done";
    this.sensor = sensor;
    this.#map = calibrated
      ? new CornerMap(cornerPixels(settings), [halfX, halfY], lensOf(settings))
      : undefined;
    this.#outline = new Outline(settings);
    this.#margin = this.#outline.rim ? PLATE_MARGIN : 1;
    this.#jump = JUMP_SHARE * Math.max(halfX, halfY);
    this.lookAlikes = new LookAlikes(this.#outline, this.#jump);
    this.#stepSeconds = settings["loop.stepMs"] / 1000;
  }

  /** Since the sensor last showed the ball, in ms, unless it has since shown none. */
  get sightingAge(): number {
    return this.#inView ? this.#clock.age : Infinity;
  }

  /** The time from one of the sensor's frames to the next, in ms. */
  get framePeriodMs(): number {
    return this.#clock.period;
  }

  /** Whether the ball is lost because the sensor shows something else in its place. */
  get replaced(): boolean {
    return this.state === "lost" && this.#inView && this.#refused;
  }

  /** Reads the sensor, `passed` ms after the last call. */
  sample(passed: number, powered: boolean): void {
    const clock = this.#clock;
    const trail = this.#trail;
    const rival = this.#rival;
    const { sensor } = this;
    clock.age += passed;
    trail.age += passed;
    rival.age += passed;
    const sighting = sensor.sample();
    if (sighting === "nothing") return;
    clock.mark(passed);
    const map = this.#map;
    if (!(this.#inView = sighting === "ball") || !map) return;
    map.locate(sensor.column, sensor.row);
    const { x, y } = map;
    const { age } = clock;
    if (!this.#outline.encloses(x, y, this.#margin)) this.#refused = true;
    else if (
      trail.length > 0 &&
      trail.leadsTo(x, y, age, this.#jump + JUMP_DRIFT * trail.age) &&
      // The room around a coasting trail grows, and must not swallow a lamp.
      (rival.length === 0 || !rival.isNear(x, y, this.#jump))
    ) {
      trail.add(x, y, age);
      rival.length = 0;
    } else this.#followRival(x, y, age, powered);
  }

  /** Sets `state`, and each axis's position and velocity, for this step. */
  estimate(x: PlateAxis, y: PlateAxis): void {
    const trail = this.#trail;
    const { age, slopeX, slopeY } = trail;
    const { period } = this.#clock;
    const dt = this.#stepSeconds;
    if (age > LOST_MS && age > 3 * period) trail.length = 0;
    if (!(this.known = trail.length > 0)) {
      this.#lose();
      x.velocity = y.velocity = 0;
      return;
    }
    if (age > 2 * period + 10) {
      this.state = "coasting";
      this.blindFor += dt;
      this.#measured = false;
    } else {
      this.state = "seen";
      this.blindFor = 0;
    }

    // Every step looks back by the mean age of the newest frame, so steps are evenly spaced in the
    // ball's time, while the newest frame is moved as little as can be.
    const shift = age - period * 0.5 - 5;
    const positionX = trail.x + slopeX * shift;
    const positionY = trail.y + slopeY * shift;
    x.velocity = (positionX - x.position) / dt;
    y.velocity = (positionY - y.position) / dt;
    x.position = positionX;
    y.position = positionY;
    x.smoothVelocity = slopeX * 1000;
    y.smoothVelocity = slopeY * 1000;
    if (this.#measured) return;
    x.velocity = x.smoothVelocity;
    y.velocity = y.smoothVelocity;
    this.#measured = this.blindFor === 0;
    if (!this.#continuous) this.trailNumber++;
    this.#continuous = true;
  }

  /** Every step, once the motors have all that is theirs. */
  reflect(): void {
    const { lookAlikes } = this;
    this.grip = "unwatched";
    if (!this.known) lookAlikes.setTilt(this.#trail, this.replaced);
    else if (lookAlikes.unsure) lookAlikes.weigh(this.#trail);
  }

  #lose(): void {
    this.blindFor += this.#stepSeconds;
    // With no calibration there are only pixels, and "seen" is the sensor's word.
    this.state = this.#clock.age > SILENT_MS ? "silent" : this.#inView && !this.#map ? "seen" : "lost";
  }

  #followRival(x: number, y: number, age: number, powered: boolean): void {
    const trail = this.#trail;
    const rival = this.#rival;
    const drift = rival.length > 1 ? JUMP_DRIFT : TOP_SPEED;
    if (rival.age > SILENT_MS || !rival.leadsTo(x, y, age, this.#jump + drift * rival.age)) rival.length = 0;
    rival.add(x, y, age);
    if (rival.length === 1) this.lookAlikes.meet(rival, trail);
    if (rival.length < CONFIRMATIONS) return;
    this.#refused = !this.lookAlikes.admits(rival, trail, rival.length === CONFIRMATIONS, powered);
    if (this.#refused) return;
    this.#trail = rival;
    this.#rival = trail;
    trail.length = 0;
    this.#continuous = this.#measured = false;
  }
}
