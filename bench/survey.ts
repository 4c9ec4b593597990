import type { RigModel } from "../host-trainer/simulator/model.js";

const MIN_TRAINED_SHARE = 0.95;

export interface Outcome {
  /** Why there are no gains. */
  refusal?: string;
  /** How accepted gains failed. */
  failure?: string;
  /** The worst path's RMS error, in plate widths. */
  error?: number;
  /** The rig's time from its wiring to stored gains, if that was measured. */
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

function printSpread(title: string, values: number[], spell: (value: number) => string): void {
  if (values.length === 0) return;
  values.sort((a, b) => a - b);
  console.log(`${title}: median ${spell(values[values.length >> 1])}, worst ${spell(Math.max(...values))}.`);
}

/** Tries the rig of each seed on the command line, 1 to 200 by default, and sums up. */
export async function surveyRigs(
  tryRig: (seed: number) => Promise<Outcome & { model: RigModel }>,
): Promise<void> {
  const [first = 1, last = 200] = process.argv.slice(2).map(Number);
  const outcomes: Outcome[] = [];
  for (let seed = first; seed <= last; seed++) {
    const outcome = await tryRig(seed);
    outcomes.push(outcome);
    console.error(`${seed}: ${describe(outcome.model, outcome)}`);
  }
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
    "From wiring to gains",
    outcomes.flatMap(({ seconds }) => seconds ?? []),
    (time) => `${Math.round(time)} s`,
  );
  if (failed > 0 || trained < MIN_TRAINED_SHARE * outcomes.length) process.exitCode = 1;
}
