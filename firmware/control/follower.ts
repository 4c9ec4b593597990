import type { Law, PlainLaw } from "../../shared/control-law.js";
import type { FullLaw } from "../../shared/full-law.js";
import { MAX_HORIZON } from "../../shared/gains.js";
import { clamp, ease } from "../../shared/numbers.js";
import type { Curve } from "../../shared/paths.js";
import type { Tilt } from "../mechanisms/mechanism.js";
import type { Calming } from "./calming.js";
import type { Course } from "./course.js";
import type { FeedForward } from "./feed-forward.js";
import type { Glide } from "./glide.js";
import type { PlateAxis } from "./plate-axis.js";

/** The time constant, in s, with which a rolling ball is asked to come to rest. */
const BRAKING_TIME = 0.8;
/** Seconds from there to the start of the path. */
const APPROACH_TIME = 3;
/** The full law brakes for this long, in s, before the approach. What it sees of the path beyond counts for little. */
const FULL_LAW_WAIT = 1;
/** It first watches the ball being braked for this long, in s, or it would take over with a jolt. */
const WATCHING_TIME = 1;
/** A ball that comes back into view further than this from where it should be, in half widths, was moved. */
const STRAYED = 0.3;
/** The full law thrashes once it has swung from limit to limit this many times more than once a second. */
const THRASHING_SWINGS = 8;

/** What tracking may add to a full law. */
export interface Extras {
  readonly feedForward?: FeedForward;
  readonly calming?: Calming;
}

/**
 * Runs one axis's control law along a curve. The reference starts at the ball, with the ball's speed,
 * and eases over to the start of the curve. A ball that is out of sight is taken to move as the reference does.
 */
export class Follower {
  /** The fewest steps from `engage` to the approach. */
  readonly waitSteps: number;
  readonly #tilt: Tilt;
  readonly #axis: PlateAxis;
  readonly #law: Law;
  /** The same law, if it is the full one. */
  readonly #full: FullLaw | undefined;
  readonly #feedForward: FeedForward | undefined;
  readonly #calming: Calming | undefined;
  readonly #dt: number;
  readonly #braking: number;
  readonly #approachSteps: number;
  /** What the law is told while the ball is out of sight. */
  readonly #assumed = { position: 0, velocity: 0, angle: 0, rate: 0 };
  /** In s. */
  #watched = 0;
  /** What the law asked for in this step, the side of the limit that it last met, and its recent swings. */
  #wanted = 0;
  #side = 1;
  #swings = 0;
  /** What calming added to the law's own command. */
  #eased = 0;
  #blind = false;
  /** `r[k]`, of the step to come. */
  #reference = 0;
  /** The position less the reference, when the ball was last seen. */
  #error = 0;
  #curve: Curve = () => 0;
  /** The factor on the curve, and the seconds of it that a step takes. */
  #size = 1;
  #pace = 0;
  #start = 0;
  /** The path's step number of `r[k]`: negative until the path starts. */
  #step = 0;
  /** How many samples of the preview are the reference. Writing them all at once would outlast a step. */
  #written = 0;
  /** Where the ball would coast to, and how far from there the last sample that was written lies. */
  #rest = 0;
  #gap = 0;
  /** The share of the gap that is left after each of the `waitSteps`. */
  readonly #decay: Float64Array;

  constructor(tilt: Tilt, law: FullLaw | PlainLaw, dt: number, { feedForward, calming }: Extras = {}) {
    this.#feedForward = feedForward;
    this.#calming = calming;
    this.#tilt = tilt;
    this.#axis = tilt.axis;
    this.#law = law;
    this.#full = "observe" in law ? law : undefined;
    this.#dt = dt;
    this.#braking = Math.exp(-dt / BRAKING_TIME);
    this.#approachSteps = Math.round(APPROACH_TIME / dt);
    const longest = this.#full ? Math.min(MAX_HORIZON, Math.round(FULL_LAW_WAIT / dt)) : MAX_HORIZON;
    this.waitSteps = Math.min(law.preview.length, longest);
    this.#decay = new Float64Array(this.waitSteps);
    for (let i = 0, left = 1; i < this.waitSteps; i++) this.#decay[i] = left *= this.#braking;
  }

  /** Whether the step that was last taken lay on the path itself. */
  get onPath(): boolean {
    return this.#step > 0;
  }

  /** Whether the ball, just found again, is too far from where it was taken to be. */
  get strayed(): boolean {
    const miss = this.#axis.position - this.#reference - this.#error;
    return (miss < 0 ? -miss : miss) > STRAYED * this.#axis.halfWidth;
  }

  get thrashing(): boolean {
    return this.#swings > THRASHING_SWINGS;
  }

  /** Whether it has watched for long enough to `engage`. */
  get ready(): boolean {
    return !this.#full || this.#watched >= WATCHING_TIME;
  }

  /** Starts watching anew. */
  forget(): void {
    this.#watched = this.#swings = 0;
  }

  /** Takes in a step that something else steered. */
  watch(): void {
    if (this.#watched === 0) this.#full?.reset(this.#axis);
    this.#full?.observe(this.#axis, this.#axis.command);
    this.#watched += this.#dt;
  }

  /** Gets ready for a first step. The approach starts after `waitSteps`, which must be at least this axis's own. */
  engage(curve: Curve, waitSteps: number, { size, speed }: Course): void {
    this.#curve = curve;
    this.#size = size;
    this.#pace = speed * this.#dt;
    this.#start = size * curve(0);
    this.#step = -waitSteps - this.#approachSteps;
    this.#brake();
    this.#law.prepare();
  }

  /** The same for the way to a target, which needs no approach: it starts where the braking ends. */
  engageGlide(glide: Glide): void {
    const { preview } = this.#law;
    this.#curve = glide.next;
    this.#size = 1;
    this.#step = 0;
    this.#brake();
    preview.fillFrom(this.waitSteps, this.#rest + this.#gap);
    glide.begin(this.#rest + this.#gap, preview);
    this.#written = preview.length;
    this.#law.prepare();
  }

  /** Before `advance`, on a glide. */
  aim(glide: Glide, target: number): void {
    glide.aim(target, this.#law.preview);
  }

  #brake(): void {
    const { position, smoothVelocity, halfWidth } = this.#axis;
    const braking = this.#braking;
    this.#rest = clamp(position + (smoothVelocity * this.#dt * braking) / (1 - braking), halfWidth);
    this.#written = this.waitSteps;
    this.#law.preview.fill(this.#rest, this.#decay, position - this.#rest);
    this.#gap = (position - this.#rest) * this.#decay[this.waitSteps - 1];
    this.#reference = this.#law.preview.at(0);
    this.#error = 0;
    this.#blind = false;
    this.#feedForward?.restart();
    this.#calming?.restart();
    if (!this.#full) this.#law.reset(this.#axis, this.#axis.command);
  }

  /** Sets the axis's command. */
  step(seen: boolean): void {
    const axis = this.#axis;
    const law = this.#law;
    if (!seen) this.#assume();
    else if (this.#blind) law.shift(axis.position - this.#reference - this.#error);
    this.#blind = !seen;
    let wanted = law.command(seen ? axis : this.#assumed);
    const calming = this.#calming;
    if (calming) wanted += this.#eased = calming.heldShare * (calming.lastCommand - wanted);
    axis.command = this.#wanted = wanted;
    // Plain gains run exactly as they are written.
    if (this.#full) this.#tilt.restrain();
  }

  /** Moves on one step, once the axis has applied its command. */
  advance(): void {
    const axis = this.#axis;
    const law = this.#law;
    const { preview } = law;
    axis.reference = this.#reference;
    if (!this.#blind) this.#error = axis.position - axis.reference;
    const { command } = axis;
    const blind = this.#blind;
    const applied = command - axis.probe;
    law.record(blind ? this.#assumed : axis, applied, this.#eased);
    if (this.#full) this.#countSwings();
    const step = ++this.#step;
    const written = this.#written;
    if (written === preview.length) preview.advance(this.#referenceAt(step + written - 1));
    else {
      preview.advance(this.#rest);
      preview.set(written - 1, this.#referenceAt(step + written - 1));
      preview.set(written, this.#referenceAt(step + written));
      this.#written++;
    }
    this.#reference = preview.at(0);
    this.#calming?.update(this.#reference, this.#error, applied);
    this.#feedForward?.update(step > 0 && !blind && command === this.#wanted);
    law.prepare();
  }

  #countSwings(): void {
    const { command, probe, limit } = this.#axis;
    if (this.#swings > 0) this.#swings -= this.#dt;
    if (this.#side * (command - probe - this.#wanted) < 0.01 * limit) return;
    this.#side = -this.#side;
    this.#swings++;
  }

  #assume(): void {
    const axis = this.#axis;
    const assumed = this.#assumed;
    const reference = this.#reference;
    assumed.position = reference + this.#error;
    assumed.velocity = (reference - axis.reference) / this.#dt;
    assumed.angle = axis.angle;
    assumed.rate = axis.rate;
  }

  #referenceAt(step: number): number {
    if (step >= 0) return this.#size * this.#curve(step * this.#pace);
    const coast = this.#rest + (this.#gap *= this.#braking);
    return coast + (this.#start - coast) * ease(1 + step / this.#approachSteps);
  }
}
