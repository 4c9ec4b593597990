import type { PlainLaw } from "../../shared/control-law.js";
import type { FullLaw } from "../../shared/full-law.js";
import { type LapScore, roughnessBound } from "../../shared/learning/trials.js";
import { NEAR_RIM } from "../../shared/thresholds.js";
import { Track } from "../control/modes/track.js";
import type { Plate } from "../control/plate.js";
import { LAP_TIME, TRIAL_TIME, trialPath } from "./trial-path.js";

const APPROACH_LIMIT_SECONDS = 15;
/** A ball has left the path once it is this far from it, in half widths, or near the rim. */
const ASTRAY = 0.45;
/** On the lap it must keep this close, RMS, in half widths. A ball that lies still is twice as far off. */
const MAX_ERROR = 0.17;
/** A trial ends as soon as it is sure to be this many times too rough. */
const FAR_TOO_ROUGH = 2;

/** Runs a pair of laws as tracking will, on a lap that is scored, and then through hard moves that they must survive. */
export class Trial implements LapScore {
  state: "running" | "passed" | "failed" = "running";
  error = 0;
  roughness = 0;
  readonly #plate: Plate;
  readonly #track: Track;
  readonly #path: ReturnType<typeof trialPath>;
  readonly #fits: readonly { delay: number }[];
  readonly #end: number;
  /** The sum of the command's squared changes on a lap that is just smooth enough. */
  readonly #allowed: number;
  /** For each axis: the last command, and the sum of its squared changes. */
  readonly #commands = [0, 0];
  readonly #changes = [0, 0];
  /** In s. The second counts from the path's start. */
  #waited = 0;
  #time = 0;
  /** The squared error when the ball was last seen, and the sum of those. */
  #square = 0;
  #squares = 0;

  /** `fits` say how late the camera is. With `lapOnly` there are no hard moves. */
  constructor(
    plate: Plate,
    laws: readonly (FullLaw | PlainLaw | undefined)[],
    fits: readonly { delay: number }[],
    lapOnly: boolean,
  ) {
    this.#plate = plate;
    this.#path = trialPath(plate.outline.halfWidths, lapOnly);
    this.#track = new Track(plate, laws, [this.#path]);
    this.#fits = fits;
    this.#end = lapOnly ? LAP_TIME : TRIAL_TIME;
    this.#allowed = (roughnessBound(plate.settings) ** 2 * LAP_TIME) / plate.dt;
  }

  enter(): void {
    this.#plate.resetTilts();
    this.#track.enter(0);
  }

  /** Once it has passed, it goes on holding the ball at the path's end. */
  step(): void {
    const { tilts } = this.#plate;
    this.#track.step();
    // Old plain gains must not trip the rig, or they could never be replaced.
    tilts[0].restrain();
    tilts[1].restrain();
  }

  prepare(): void {
    const { dt, axes } = this.#plate;
    this.#track.prepare();
    if (this.state !== "running") return;
    if (this.#track.onPath) this.#measure();
    else if (this.#time > 0 || (this.#waited += dt) > APPROACH_LIMIT_SECONDS) this.state = "failed";
    this.#commands[0] = axes[0].command;
    this.#commands[1] = axes[1].command;
  }

  #measure(): void {
    const { dt, axes, ball, outline } = this.#plate;
    const time = this.#time;
    this.#time += dt;
    if (ball.state === "seen") {
      // The camera shows the ball as it was a while ago.
      const x = axes[0].position - this.#path[0](time - this.#fits[0].delay);
      const y = axes[1].position - this.#path[1](time - this.#fits[1].delay);
      this.#square = x * x + y * y;
      if (outline.outward(x, y) > ASTRAY || outline.outward(axes[0].position, axes[1].position) > NEAR_RIM)
        this.state = "failed";
    }
    if (time < LAP_TIME) this.#score();
    if (this.state === "running" && time >= this.#end) this.state = "passed";
  }

  #score(): void {
    const { dt, axes } = this.#plate;
    const changes = this.#changes;
    for (let i = 0; i < 2; i++) {
      const change = axes[i].command - this.#commands[i];
      changes[i] += change * change;
    }
    this.#squares += this.#square;
    this.error = Math.sqrt((this.#squares * dt) / LAP_TIME);
    this.roughness = Math.sqrt(Math.max(changes[0], changes[1]) / this.#allowed);
    if (this.roughness > FAR_TOO_ROUGH || this.error > MAX_ERROR * axes[0].halfWidth) this.state = "failed";
  }
}
