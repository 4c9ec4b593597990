import { RigLink } from "../../host-trainer/link/rig-link.js";
import type { Log } from "../../host-trainer/logs/log.js";
import { parseLog } from "../../host-trainer/logs/parse.js";
import { RECORDING_SECONDS, recordLog } from "../../host-trainer/procedures/record.js";
import { relearn, type Relearned } from "../../host-trainer/procedures/relearn.js";
import type { Run } from "../../host-trainer/run.js";
import { followOnSimulator } from "../../host-trainer/simulator/experiments.js";
import { FakePreferences } from "../../host-trainer/simulator/fake-preferences.js";
import type { Pair, RigModel } from "../../host-trainer/simulator/model.js";
import type { World } from "../../host-trainer/simulator/physics.js";
import { SimulatedRig } from "../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../host-trainer/simulator/transport.js";
import type { PathName } from "../../shared/paths.js";

export const quiet = (): undefined => undefined;

/** A world in MuJoCo. */
export interface BenchWorld extends World {
  /** Sets the desk's lean along x and y, in rad. */
  leanDesk(lean: Pair): void;
  close(): void;
}

export interface BenchOptions {
  seed?: number;
  preferences?: FakePreferences;
}

class WatchedRig extends SimulatedRig {
  /** Called whenever time has passed. */
  watch: () => void = quiet;

  override advance(milliseconds: number): void {
    super.advance(milliseconds);
    this.watch();
  }
}

/** The firmware in a world, and what a builder does with it after setup. Call `close` when done. */
export class Bench<Kind extends BenchWorld> {
  readonly rig: WatchedRig;

  constructor(
    model: RigModel,
    readonly world: Kind,
    { seed = 1, preferences = new FakePreferences() }: BenchOptions = {},
  ) {
    this.rig = new WatchedRig(model, { seed, preferences, world });
  }

  connect(): Promise<RigLink> {
    return RigLink.open(simulatedTransport(this.rig));
  }

  async record(link?: RigLink): Promise<Log> {
    const { log, failure } = await recordLog(link ?? (await this.connect()), { seconds: RECORDING_SECONDS });
    if (failure) throw failure;
    return parseLog(log.text());
  }

  /** As `ballplate retrain`, after its recording. */
  async learn(log: Log, link?: RigLink): Promise<Relearned> {
    link ??= await this.connect();
    return relearn(link, await link.settings(), log);
  }

  /** The true run of the stored gains along a path, from wherever the ball is. `watch` is called at each step. */
  follow(path: PathName, seconds: number, watch: () => void = quiet): Run {
    const { rig } = this;
    const gains = rig.firmware.machine.stored.gains.value;
    if (!gains) throw new Error("The rig has no gains.");
    rig.supervisor.clear();
    rig.watch = watch;
    const run = followOnSimulator(rig, gains, path, seconds);
    rig.watch = quiet;
    return run;
  }

  close(): void {
    this.world.close();
  }
}
