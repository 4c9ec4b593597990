import { RigLink } from "../../host-trainer/link/rig-link.js";
import type { Log } from "../../host-trainer/logs/log.js";
import { parseLog } from "../../host-trainer/logs/parse.js";
import { recordLog } from "../../host-trainer/procedures/record.js";
import { relearn, type Relearned } from "../../host-trainer/procedures/relearn.js";
import { setUp } from "../../host-trainer/procedures/setup/setup.js";
import type { Run } from "../../host-trainer/run.js";
import { followOnSimulator } from "../../host-trainer/simulator/experiments.js";
import { FakePreferences } from "../../host-trainer/simulator/fake-preferences.js";
import { SimulatedRig } from "../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../host-trainer/simulator/transport.js";
import type { Corner } from "../../shared/corner-map.js";
import type { PathName } from "../../shared/paths.js";
import type { Settings } from "../../shared/settings.js";
import { type ContactRig, DEGREE } from "./rigs.js";
import { ContactWorld } from "./world.js";

/** The paths that controllers are compared on, with the seconds of each. */
export const TRACKED = [
  ["step", 13],
  ["circle", 9],
  ["figure-eight", 11],
] as const;
/** A ball that is to stay in the middle gets so many seconds, of which the last few count. */
const SETTLING = 20;
const SETTLED = 8;
const quiet = (): undefined => undefined;

/** The firmware on a freshly wired contact rig, and what a builder does with it. Call `close` when done. */
export class BenchRig {
  readonly world: ContactWorld;
  readonly rig: SimulatedRig;

  constructor(
    readonly spec: ContactRig,
    { seed = 1, preferences = new FakePreferences() } = {},
  ) {
    this.world = new ContactWorld(spec);
    this.rig = new SimulatedRig(spec.model, { seed, preferences, world: this.world });
  }

  connect(): Promise<RigLink> {
    return RigLink.open(simulatedTransport(this.rig));
  }

  async setUp(): Promise<Settings> {
    const askCorner = (): Promise<Corner> => Promise.resolve(this.rig.hardware.cornerOfBall());
    return setUp(await this.connect(), this.spec.model.settings, { say: quiet, askCorner });
  }

  async record(): Promise<Log> {
    const { log, failure } = await recordLog(await this.connect(), { seconds: 48 });
    if (failure) throw failure;
    return parseLog(log.text());
  }

  /** As `ballplate retrain`, after its recording. */
  async learn(log: Log): Promise<Relearned> {
    const link = await this.connect();
    return relearn(link, await link.settings(), log, { say: quiet });
  }

  /** The true run of the stored gains along a path, from wherever the ball is. */
  follow(path: PathName, seconds: number): Run {
    const { rig } = this;
    const gains = rig.firmware.machine.stored.gains.value;
    if (!gains) throw new Error("The rig has no gains.");
    rig.supervisor.clear();
    return followOnSimulator(rig, gains, path, seconds);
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

  close(): void {
    this.world.close();
  }
}
