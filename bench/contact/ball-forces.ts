import { Ringing, warpSlope } from "../../host-trainer/simulator/flaws.js";
import type { Resonance, RigModel } from "../../host-trainer/simulator/model.js";
import type { Body } from "../../host-trainer/simulator/drives.js";
import type { Ball } from "./rigs.js";
import { CONTACT_STEP, GRAVITY } from "./scene.js";

/** A frame that rocks on its feet when the plate moves. The sensor rocks with it. */
export interface Wobble extends Resonance {
  /** How far a sudden tilt of the plate rocks it, as a share of that tilt. */
  share: number;
  /** Of the plate over the feet, in m. */
  height: number;
}

interface Flawed {
  model: RigModel;
  ball: Ball;
  wobble?: Wobble;
}

/** MuJoCo's plate is flat and its frame is firm. A warp and a wobble are forces on the ball instead. */
export class BallForces {
  readonly #rig: Flawed;
  /** For x and y: the frame's mode, and its angle in rad and rate in rad/s. */
  readonly #frame: { mode: Ringing; angle: number; rate: number }[];

  constructor(rig: Flawed) {
    const { wobble } = rig;
    this.#rig = rig;
    this.#frame = wobble ? [0, 1].map(() => ({ mode: new Ringing(wobble), angle: 0, rate: 0 })) : [];
  }

  /** Lets `CONTACT_STEP` pass, and writes the force along x and y, in N, into `forces` from `first` on. */
  step(axes: readonly Body[], forces: Float64Array, first: number): void {
    const { model, ball, wobble } = this.#rig;
    for (let i = 0; i < 2; i++) {
      let acceleration = -GRAVITY * warpSlope(model, i, axes[0].position, axes[1].position);
      if (wobble) {
        const frame = this.#frame[i];
        const angle = wobble.share * frame.mode.step(axes[i].angle, CONTACT_STEP);
        const rate = (angle - frame.angle) / CONTACT_STEP;
        acceleration += GRAVITY * angle - (wobble.height * (rate - frame.rate)) / CONTACT_STEP;
        [frame.angle, frame.rate] = [angle, rate];
      }
      forces[first + i] = ball.mass * acceleration;
    }
  }
}
