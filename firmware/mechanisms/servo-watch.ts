import { clamp } from "../../shared/numbers.js";
import type { Outline } from "../../shared/outline.js";
import { BLIND_SPELL } from "../../shared/protocol.js";
import { NEAR_RIM_WHEN_STEEP } from "../../shared/thresholds.js";
import type { Ball } from "../control/ball.js";
import type { PlateAxis } from "../control/plate-axis.js";

/** A ball lies amiss at this distance from its reference, in half widths. */
const AMISS = 0.08;
/** No sticky ball on a leaning desk lies still under this tilt, in rad, for `STEEP_SECONDS`. */
const STEEP = 0.12;
const STEEP_SECONDS = 1.5;
/** A look-alike that turns up right beside the ball is taken for it, so it gets time to go away. */
const LOOK_ALIKE_SECONDS = 5.5;
/** A servo rig whose limit is lower must answer this share of it. */
const STEEP_SHARE = 0.9;
/** The wait before a ball that lies amiss is probed, and the longer one once it has answered a probe. */
const PROBE_AFTER_SECONDS = 2.5;
const PROBE_AGAIN_AFTER_SECONDS = 30;
/** A ball that lies amiss, or off the centre, counts as stuck after these times. */
const STUCK_AMISS_SECONDS = 1;
const STUCK_OFF_CENTRE_SECONDS = 6;
/** In rad/s. */
const PROBE_SPEED = 0.1;

/**
 * A servo or a stepper answers only through the ball. A still ball under a slight tilt proves nothing: it may be
 * sticky, or the level may have moved. So in a state that probes, if the ball lies still where it should not, the plate
 * is tilted further, until the ball moves or the tilt is too steep for any excuse.
 */
export class ServoWatch {
  readonly #axis: PlateAxis;
  readonly #axes: readonly PlateAxis[];
  readonly #outline: Outline;
  readonly #dt: number;
  readonly #steep: number;
  #probes = false;
  #stillAt = 0;
  #stillFor = 0;
  #amissFor = 0;
  #probeAfter = PROBE_AFTER_SECONDS;
  /** Seconds of steep tilt, with its sign, so that pulls one way and the other cancel. */
  #unanswered = 0;

  /** It watches the axis of that `index`. */
  constructor(axes: readonly PlateAxis[], index: number, outline: Outline, dt: number) {
    const axis = (this.#axis = axes[index]);
    this.#axes = axes;
    this.#outline = outline;
    this.#dt = dt;
    this.#steep = Math.min(STEEP, STEEP_SHARE * axis.limit);
  }

  get stuck(): boolean {
    const offCentre = Math.abs(this.#stillAt) > AMISS * this.#axis.halfWidth;
    return this.#amissFor > STUCK_AMISS_SECONDS || (offCentre && this.#stillFor > STUCK_OFF_CENTRE_SECONDS);
  }

  /** At the start of a state, which says whether it `probes`. */
  reset(probes: boolean): void {
    this.#restart();
    this.#probes = probes;
    this.#probeAfter = PROBE_AFTER_SECONDS;
  }

  /** Every step, once the command is applied. It sets the axis's `probe` for the next. */
  isUnresponsive({ known, state, blindFor, grip }: Ball): boolean {
    const axis = this.#axis;
    const { command, probe, position, reference, halfWidth, limit } = axis;
    if (grip === "held") {
      this.reset(this.#probes);
      return false;
    }
    // With no ball there is nothing to judge by, and nothing to probe for.
    if (!known) {
      axis.probe = 0;
      if (blindFor > BLIND_SPELL) this.#restart();
      return false;
    }
    if (state === "seen" && Math.abs(position - this.#stillAt) > axis.leastMove) {
      if (probe !== 0) this.#probeAfter = PROBE_AGAIN_AFTER_SECONDS;
      this.#restart();
      return false;
    }
    this.#stillFor += this.#dt;
    if (this.#probes && Math.abs(reference - position) > AMISS * halfWidth) this.#amissFor += this.#dt;
    if (this.#amissFor > this.#probeAfter)
      axis.probe = clamp(
        probe + Math.sign(probe || reference - position) * PROBE_SPEED * this.#dt,
        2 * limit,
      );
    // A level that has moved may leave the arms no room for a steep tilt. A full probe takes all that they have.
    const steep = Math.abs(command) > this.#steep || Math.abs(probe) === 2 * limit;
    // A pull toward the rim proves nothing, but it does undo one away from it.
    if (steep && (command * this.#unanswered < 0 || !this.#isHeldByRim()))
      this.#unanswered += Math.sign(command) * this.#dt;
    return Math.abs(this.#unanswered) > STEEP_SECONDS && this.#stillFor > LOOK_ALIKE_SECONDS;
  }

  /** The rim holds the ball against any tilt toward it. A round one does so along both axes at once. */
  #isHeldByRim(): boolean {
    const { command, position, halfWidth } = this.#axis;
    const outline = this.#outline;
    if (!outline.round) return Math.sign(command) * position >= NEAR_RIM_WHEN_STEEP * halfWidth;
    return (
      command * position > 0 &&
      !outline.encloses(this.#axes[0].position, this.#axes[1].position, NEAR_RIM_WHEN_STEEP)
    );
  }

  #restart(): void {
    this.#stillAt = this.#axis.position;
    this.#axis.probe = this.#stillFor = this.#amissFor = this.#unanswered = 0;
  }
}
