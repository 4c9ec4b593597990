import cluster from "node:cluster";
import { on, once } from "node:events";
import { availableParallelism } from "node:os";
import { type Run, scoreRun } from "../host-trainer/run.js";
import type { RigModel } from "../host-trainer/simulator/model.js";
import type { PathName } from "../shared/paths.js";

const MIN_TRAINED_SHARE = 0.95;

/** With the seconds that each is followed: a whole lap, or up to the composite's sharp step back. */
export const SURVEYED_PATHS = [
  ["step", 13],
  ["composite", 26],
  ["rectangle", 12],
  ["circle", 8],
] as const;

export interface Outcome {
  /** Why there are no gains. */
  refusal?: string;
  /** How accepted gains failed. */
  failure?: string;
  /** The worst path's RMS error, in plate widths. */
  error?: number;
  /** The rig's time that it took to get the gains, if that was measured. */
  seconds?: number;
}

function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}

function describe(
  { settings, optics }: RigModel,
  { refusal, failure, error = NaN, seconds }: Outcome,
): string {
  const rig = `${settings["motors.kind"]}, ${settings["loop.stepMs"]} ms step, ${Math.round(1000 * optics.delay)} ms delay`;
  if (refusal) return `${rig}: refused. ${refusal}`;
  if (failure) return `${rig}: FAILED on ${failure}`;
  return `${rig}: error ${percent(error)} of the width${seconds ? `, ready in ${Math.round(seconds)} s` : ""}`;
}

export function printSpread(title: string, values: number[], spell: (value: number) => string): void {
  if (values.length === 0) return;
  values.sort((a, b) => a - b);
  console.log(`${title}: median ${spell(values[values.length >> 1])}, worst ${spell(Math.max(...values))}.`);
}

/** A worker's life: it tries each seed that it is sent, and ends when it is let go. */
async function serveSeeds(trySeed: (seed: number) => Promise<object>): Promise<never> {
  const seeds = on(process, "message") as AsyncIterable<[number]>;
  process.send?.("ready");
  for await (const [seed] of seeds) process.send?.(await trySeed(seed));
  throw new Error("The seeds have stopped coming.");
}

/**
 * Tries each seed on the command line, 1 to `defaultLast` if there are none, with this script once on every core.
 * Prints a line as each ends, and returns the results in the order of their seeds.
 */
export async function trySeeds<Result extends object>(
  defaultLast: number,
  trySeed: (seed: number) => Promise<Result>,
  spell: (result: Result, seed: number) => string,
): Promise<Result[]> {
  if (cluster.isWorker) return serveSeeds(trySeed);
  const [first = 1, last = defaultLast] = process.argv.slice(2).map(Number);
  if (!Number.isInteger(first) || !Number.isInteger(last) || first > last)
    throw new Error("Give the first seed and the last, as whole numbers.");
  const results: Result[] = [];
  let next = first;

  async function keepBusy(): Promise<void> {
    const worker = cluster.fork();
    let seed = next;
    worker.on("exit", () => {
      if (seed <= last) throw new Error(`The worker crashed on seed ${seed}.`);
    });
    await once(worker, "message");
    while ((seed = next++) <= last) {
      worker.send(seed);
      [results[seed - first]] = (await once(worker, "message")) as [Result];
      console.error(`${seed}: ${spell(results[seed - first], seed)}`);
    }
    worker.kill();
  }

  cluster.setupPrimary({ serialization: "advanced" });
  await Promise.all(Array.from({ length: Math.min(availableParallelism(), last - first + 1) }, keepBusy));
  return results;
}

/**
 * Tries the rig of each seed on the command line, 1 to 200 by default, and sums up. It fails unless the `least` share of
 * them train. `timed` says what the outcomes' seconds are.
 */
export async function surveyRigs(
  tryRig: (seed: number) => Promise<Outcome & { model: RigModel }>,
  { least = MIN_TRAINED_SHARE, timed = "From wiring to gains" } = {},
): Promise<void> {
  const outcomes = await trySeeds(200, tryRig, (outcome) => describe(outcome.model, outcome));
  const trained = outcomes.filter(({ refusal }) => refusal === undefined).length;
  const failed = outcomes.filter(({ failure }) => failure !== undefined).length;
  console.log(
    `${trained} of ${outcomes.length} rigs trained; accepted gains lost the ball or tripped on ${failed}.`,
  );
  printSpread(
    "RMS error on a rig's worst path, of its width",
    outcomes.flatMap(({ error }) => error ?? []),
    percent,
  );
  printSpread(
    timed,
    outcomes.flatMap(({ seconds }) => seconds ?? []),
    (time) => `${Math.round(time)} s`,
  );
  if (failed > 0 || trained < least * outcomes.length) process.exitCode = 1;
}

/** The outcome of following each of `SURVEYED_PATHS`, with gains that took `seconds` to get. */
export function surveyPaths(
  { settings }: RigModel,
  seconds: number,
  follow: (path: PathName, seconds: number) => Run,
): Outcome {
  let error = 0;
  for (const [path, length] of SURVEYED_PATHS) {
    const run = follow(path, length);
    if (run.failure) return { failure: `${path}: ${run.failure}` };
    error = Math.max(error, scoreRun(run).rmsError / settings["plate.width"]);
  }
  return { error, seconds };
}
