import type { PlainLaw } from "../../../shared/control-law.js";
import type { FullLaw } from "../../../shared/full-law.js";
import type { Path } from "../../../shared/paths.js";
import { BLIND_SPELL } from "../../../shared/protocol.js";
import { NEAR_RIM } from "../../../shared/thresholds.js";
import { Catcher, type Catching } from "../catcher.js";
import { Centring } from "../centring.js";
import { type Extras, Follower } from "../follower.js";
import { HoldWatch } from "../hold-watch.js";
import type { Plate } from "../plate.js";
import type { Mode, Outcome } from "./mode.js";

/** With no rim, a ball that will be near the edge within the rig's lag and this time is taken from the law. */
const EDGE_SECONDS = 0.1;
/** It must head there for longer than this. A noisy sensor or a wobbling frame can make one step's speed look high. */
const HEADING_SECONDS = 0.05;

function sensorDelayOf(law: FullLaw | PlainLaw | undefined): number | undefined {
  return law && "observe" in law ? law.gains.delay : undefined;
}

/**
 * Follows the path whose number is the argument, or the target of the plate's course, and carries on through a short
 * blind spell. After a longer one it holds the plate level. When the ball comes back, it is calmed, and the path starts
 * again from there. An axis with no gains only calms it.
 *
 * With `extras` it is the rig's own tracking, and not a trial or a host's. It then also waits for a ball that is held.
 */
export class Track implements Mode {
  readonly #plate: Plate;
  readonly #paths: readonly Path[];
  readonly #followers: readonly (Follower | undefined)[];
  readonly #catchers: readonly Catching[];
  readonly #holdWatch: HoldWatch | undefined;
  /** The longer wait of the two axes, so that both reach the path together. */
  readonly #waitSteps: number;
  readonly #edgeTime: number;
  /** For how long the ball has been heading over a bare edge, in s. */
  #heading = 0;
  #path = 0;
  /** Whether the followers steer. */
  #following = false;
  #onPath = false;
  #thrashing = false;
  /** Whether the ball was seen in the last step. */
  #wasSeen = false;
  /** The trail of sightings that the ball was last seen on. */
  #trail = 0;

  constructor(
    plate: Plate,
    laws: readonly (FullLaw | PlainLaw | undefined)[],
    paths: readonly Path[],
    extras?: readonly Extras[],
  ) {
    this.#plate = plate;
    this.#paths = paths;
    this.#edgeTime = plate.settings["calibration.lag"] + EDGE_SECONDS;
    this.#followers = laws.map((law, i) => law && new Follower(plate.tilts[i], law, plate.dt, extras?.[i]));
    this.#holdWatch = extras && new HoldWatch(plate, sensorDelayOf(laws[0] ?? laws[1]));
    this.#catchers = plate.tilts.map((tilt, i) => {
      if (plate.balancers) return new Centring(plate.balancers[i], plate.dt);
      const clearsRim = plate.sluggish && "observe" in (laws[i] ?? {});
      return new Catcher(tilt, plate.settings["limits.angle"], plate.dt, clearsRim);
    });
    this.#waitSteps = Math.max(...this.#followers.map((follower) => follower?.waitSteps ?? 0));
  }

  /** Whether the last step lay on the path, and not on the way to it. */
  get onPath(): boolean {
    return this.#onPath;
  }

  /** Whether the ball is caught, and has not been let go since. */
  get following(): boolean {
    return this.#following;
  }

  /** Whether it waits for a ball that does not obey. */
  get held(): boolean {
    return this.#holdWatch?.held === true;
  }

  enter(argument: number): void {
    this.#holdWatch?.reset();
    this.#path = argument;
    this.#letGo();
  }

  /**
   * After `prepare`: heads for the course's target, or else for the start of the path, from wherever the ball is. A ball
   * that is under control need not be caught again for that.
   */
  redirect(): void {
    for (let i = 0; i < 2 && this.#following; i++) this.#engage(i);
    this.#onPath = false;
  }

  /** First in each step: lets go of a ball that is lost or astray. Returns whether it is seen. */
  checkBall(): boolean {
    const { ball } = this.#plate;
    const seen = ball.state === "seen";
    if (this.#thrashing || (seen ? this.#following && this.#isAstray() : ball.blindFor > BLIND_SPELL))
      this.#letGo();
    if ((this.#wasSeen = seen)) this.#trail = ball.trailNumber;
    return seen;
  }

  step(): Outcome {
    const { ball } = this.#plate;
    const seen = this.checkBall();
    const holdWatch = this.#holdWatch;
    if (holdWatch?.held) return holdWatch.step();
    for (let i = 0; i < 2; i++) {
      const follower = this.#following && this.#followers[i];
      if (follower) follower.step(seen);
      else if (ball.known) this.#catchers[i].step();
      else this.#plate.tilts[i].steer(ball.lookAlikes.tilt[i]);
    }
    return "running";
  }

  prepare(): void {
    const { axes, ball, balancers, course } = this.#plate;
    const holdWatch = this.#holdWatch;
    if (holdWatch?.update(this.#following || (ball.known && balancers !== undefined)))
      this.#letGo(ball.known);
    if (holdWatch?.held) {
      axes[0].reference = axes[0].position;
      axes[1].reference = axes[1].position;
      return;
    }
    for (let i = 0; i < 2 && ball.known; i++)
      if (!this.#following || !this.#followers[i]) this.#catchers[i].prepare();
    const caught = !this.#following && this.#wasSeen && this.#isCaught(0) && this.#isCaught(1);
    for (let i = 0; i < 2; i++) {
      const follower = this.#followers[i];
      if (follower && this.#following) {
        if (course.aiming) follower.aim(course.glides[i], course.target[i]);
        follower.advance();
        this.#onPath = follower.onPath;
        if (follower.thrashing) this.#thrashing = true;
        continue;
      }
      axes[i].reference = axes[i].position;
      if (ball.known && !this.#catchers[i].atRim) follower?.watch();
      else follower?.forget();
      if (caught) this.#engage(i);
    }
    if (caught) this.#following = true;
  }

  #engage(axis: number): void {
    const { course } = this.#plate;
    const follower = this.#followers[axis];
    if (course.aiming) follower?.engageGlide(course.glides[axis]);
    else follower?.engage(this.#paths[this.#path][axis], this.#waitSteps, course);
  }

  #isCaught(axis: number): boolean {
    return this.#catchers[axis].done && this.#followers[axis]?.ready !== false;
  }

  /** Whether the ball has leapt in plain sight, has strayed while out of it, or nears a bare edge. */
  #isAstray(): boolean {
    const { ball, outline, axes, dt } = this.#plate;
    const moved = this.#wasSeen
      ? this.#trail !== ball.trailNumber
      : this.#followers[0]?.strayed === true || this.#followers[1]?.strayed === true;
    if (moved || outline.rim) return moved;
    const ahead = this.#edgeTime;
    const x = axes[0];
    const y = axes[1];
    const stays = outline.encloses(
      x.position + ahead * x.velocity,
      y.position + ahead * y.velocity,
      NEAR_RIM,
    );
    return (this.#heading = stays ? 0 : this.#heading + dt) > HEADING_SECONDS;
  }

  #letGo(levelKnown = false): void {
    if (this.#following) this.#plate.resetTilts();
    for (let i = 0; i < 2; i++) {
      this.#catchers[i].reset(levelKnown);
      this.#followers[i]?.forget();
    }
    this.#following = this.#onPath = this.#thrashing = false;
    this.#heading = 0;
  }
}
