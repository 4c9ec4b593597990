import { DEGREE } from "../../host-trainer/angles.js";
import { setUp } from "../../host-trainer/procedures/setup/setup.js";
import type { Corner } from "../../shared/corner-map.js";
import type { Settings } from "../../shared/settings.js";
import { Bench, type BenchOptions } from "./bench.js";
import type { ContactRig } from "./rigs.js";
import { ContactWorld } from "./world.js";

/** The paths that controllers are compared on, with the seconds of each. */
export const TRACKED = [
  ["step", 13],
  ["circle", 9],
  ["figure-eight", 11],
] as const;
/** A ball that is to stay in the middle gets this time in s, of which the last few count. */
const SETTLING = 20;
const SETTLED = 8;

/** The firmware on a freshly wired contact rig, and what a builder does with it. Call `close` when done. */
export class BenchRig extends Bench<ContactWorld> {
  constructor(
    readonly spec: ContactRig,
    options?: BenchOptions,
  ) {
    super(spec.model, new ContactWorld(spec), options);
  }

  async setUp(): Promise<Settings> {
    const askCorner = (): Promise<Corner> => Promise.resolve(this.rig.hardware.cornerOfBall());
    return setUp(await this.connect(), this.spec.model.settings, { askCorner });
  }

  /** The ball's mean distance from the middle once it has settled there, in m, after the desk leans further. */
  settle(degrees: number): number {
    const [x, y] = this.spec.lean;
    this.world.leanDesk([x + degrees * DEGREE, y]);
    const { dt, axes, failure } = this.follow("setpoint", SETTLING);
    this.world.leanDesk(this.spec.lean);
    if (failure || !axes.x || !axes.y) return Infinity;
    const [alongX, alongY] = [axes.x, axes.y].map(({ position }) =>
      position.slice(-Math.round(SETTLED / dt)),
    );
    return alongX.reduce((sum, position, k) => sum + Math.hypot(position, alongY[k]), 0) / alongX.length;
  }
}
