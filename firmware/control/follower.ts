import { ControlLaw } from "../../shared/control-law.js";
import type { AxisGains } from "../../shared/gains.js";
import { clamp, ease } from "../../shared/numbers.js";
import type { Curve } from "../../shared/paths.js";
import type { PlateAxis } from "./plate-axis.js";

/** The time constant, in s, with which a rolling ball is asked to come to rest. */
const BRAKING_TIME = 0.8;
/** Seconds from there to the start of the path. */
const APPROACH_TIME = 3;

/**
 * Runs one axis's control law along a curve. The reference starts at the ball, with the ball's speed,
 * and eases over to the start of the curve.
 */
export class Follower {
  readonly previewLength: number;
  readonly #axis: PlateAxis;
  readonly #law: ControlLaw;
  readonly #dt: number;
  readonly #braking: number;
  readonly #approachSteps: number;
  #curve: Curve = () => 0;
  /** The path's step number of `r[k]`: negative until the path starts. */
  #step = 0;
  #coastPosition = 0;
  #coastMove = 0;

  constructor(axis: PlateAxis, gains: AxisGains, dt: number) {
    this.#axis = axis;
    this.#law = new ControlLaw(gains, dt);
    this.#dt = dt;
    this.#braking = Math.exp(-dt / BRAKING_TIME);
    this.#approachSteps = Math.round(APPROACH_TIME / dt);
    this.previewLength = this.#law.preview.length;
  }

  /** Whether the step that was last taken lay on the path itself. */
  get onPath(): boolean {
    return this.#step > 0;
  }

  /** Gets ready for a first step. The approach starts after `waitSteps`, which must cover the preview. */
  engage(curve: Curve, waitSteps: number): void {
    const { preview } = this.#law;
    this.#curve = curve;
    this.#step = -waitSteps - this.#approachSteps;
    this.#coastPosition = this.#axis.position;
    this.#coastMove = this.#axis.smoothVelocity * this.#dt;
    for (let i = 0; i < preview.length; i++) preview.push(this.#coast());
    this.#law.reset(this.#axis.command);
    this.#law.prepare();
  }

  step(): void {
    this.#axis.command = this.#law.command(this.#axis);
  }

  /** Moves on one step, once the axis has applied its command. */
  advance(): void {
    const axis = this.#axis;
    const law = this.#law;
    axis.reference = law.preview.oldest;
    law.record(axis.position - axis.reference, axis.command);
    law.preview.push(this.#referenceAt(this.#step++ + this.previewLength));
    law.prepare();
  }

  #referenceAt(step: number): number {
    if (step >= 0) return this.#curve(step * this.#dt);
    const coast = this.#coast();
    return coast + (this.#curve(0) - coast) * ease(1 + step / this.#approachSteps);
  }

  #coast(): number {
    this.#coastMove *= this.#braking;
    return (this.#coastPosition = clamp(this.#coastPosition + this.#coastMove, this.#axis.halfWidth));
  }
}
