// What a user who answers no question does with a freshly wired rig, and how well the true ball then tracks.
import { BallplateError } from "../../host-trainer/errors.js";
import { keepingBall } from "../../host-trainer/procedures/ball-keeping.js";
import { setUp } from "../../host-trainer/procedures/setup/setup.js";
import { type Run, scoreRun } from "../../host-trainer/run.js";
import type { PathName } from "../../shared/paths.js";
import { Bench, type BenchWorld } from "../contact/bench.js";
import { ContactWorld } from "../contact/world.js";
import { SURVEYED_PATHS } from "../survey.js";
import { alignmentOf, type Sighting } from "./alignment.js";
import type { AnyRig } from "./random-rig.js";
import { LinkageWorld } from "./world.js";

/** One whole lap of the figure eight, in s. It turns as far left as right, so the sensor's delay cancels. */
const ALIGNING = 11;

export interface Result {
  /** Why there are no gains. */
  refusal?: string;
  /** How accepted gains failed. */
  failure?: string;
  /** The true ball's RMS distance from the circle, in m. */
  circle?: number;
  /** The rig's time from its wiring to stored gains, in s. */
  seconds?: number;
  falls: Record<"setup" | "retrain" | "paths", number>;
  /** For how long the arms strained against their linkage, in s. */
  boundFor: number;
}

type AnyBench = Bench<BenchWorld>;

/** Runs `setup --yes`. */
export async function setUpUnaided(bench: AnyBench): Promise<void> {
  const guide = { askCorner: () => Promise.resolve(undefined) };
  await setUp(await bench.connect(), bench.rig.hardware.model.settings, guide);
}

/** Gives the reason, if the gains failed their trial. */
export async function retrain(bench: AnyBench): Promise<string | undefined> {
  const link = await bench.connect();
  const { fresh } = await keepingBall(link, await link.settings(), async () =>
    bench.learn(await bench.record(link), link),
  );
  return fresh.failure;
}

/** As `Bench.follow`, with the rig's own view of each step. A fall on the way to the path fails it too. */
function follow(bench: AnyBench, path: PathName, seconds: number): Run & { sightings: Sighting[] } {
  const { rig, world } = bench;
  const falls = world.ball?.falls;
  const sightings: Sighting[] = [];
  const run = bench.follow(path, seconds, () => {
    const { onPath, plate } = rig.supervisor;
    if (!onPath || plate.ball.state !== "seen") return;
    const [truth, measured] = [world.axes, plate.axes].map(([x, y]) => [x.position, y.position] as const);
    sightings.push({ truth, measured });
  });
  return { ...run, sightings, ...(world.ball?.falls !== falls && { failure: "The ball fell." }) };
}

/** The run's RMS error, once the true ball is in the rig's own axes. */
function alignedError(run: Run, align: ReturnType<typeof alignmentOf>): number {
  const { x, y } = run.axes;
  if (!x || !y) return Infinity;
  const places = x.position.map((position, k) => align([position, y.position[k]]));
  const [alongX, alongY] = [x, y].map((trace, i) => ({
    ...trace,
    position: places.map((place) => place[i]),
  }));
  return scoreRun({ ...run, axes: { x: alongX, y: alongY } }).rmsError;
}

function track(bench: AnyBench): Pick<Result, "failure" | "circle"> {
  bench.rig.hardware.hand.take("place");
  const eight = follow(bench, "figure-eight", ALIGNING);
  if (eight.failure) return { failure: `figure-eight: ${eight.failure}` };
  let circle: number | undefined;
  for (const [path, seconds] of SURVEYED_PATHS) {
    const run = follow(bench, path, seconds);
    if (run.failure) return { failure: `${path}: ${run.failure}` };
    if (path === "circle") circle = alignedError(run, alignmentOf(eight.sightings));
  }
  return { circle };
}

/** The firmware on this rig, with nothing stored. Call `close` when done. */
export function benchFor(spec: AnyRig, seed = 1): AnyBench {
  return new Bench(spec.model, "geometry" in spec ? new LinkageWorld(spec) : new ContactWorld(spec), {
    seed,
  });
}

/** Runs `setup --yes` and `retrain`, and then follows each path. */
export async function tryUnaided(spec: AnyRig, seed = 1): Promise<Result> {
  const bench = benchFor(spec, seed);
  const { world, rig } = bench;
  const falls = { setup: 0, retrain: 0, paths: 0 };

  async function during<Value>(
    stage: keyof typeof falls,
    work: () => Value | Promise<Value>,
  ): Promise<Value> {
    const before = world.ball?.falls ?? 0;
    try {
      return await work();
    } finally {
      falls[stage] = (world.ball?.falls ?? 0) - before;
    }
  }

  async function outcome(): Promise<Partial<Result>> {
    try {
      await during("setup", () => setUpUnaided(bench));
      const failure = await during("retrain", () => retrain(bench));
      if (failure) return { refusal: `The trial failed. ${failure}` };
    } catch (error) {
      if (error instanceof BallplateError) return { refusal: error.message };
      throw error;
    }
    return { seconds: rig.time / 1000, ...(await during("paths", () => track(bench))) };
  }

  try {
    return { ...(await outcome()), falls, boundFor: world instanceof LinkageWorld ? world.boundFor : 0 };
  } finally {
    bench.close();
  }
}
