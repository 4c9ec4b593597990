import { type Axis, type Gains } from "../../shared/gains.js";
import { sum } from "../learning/numerics/vectors.js";
import { parseLog } from "../logs/parse.js";
import { type Run, scoreRun } from "../run.js";
import { recordOnSimulator, simulate } from "../simulator/experiments.js";
import { PRESETS } from "../simulator/presets.js";
import { type Contender, designBaselines, learnAll, type Trainings } from "./contenders.js";

interface Experiment {
  title: string;
  path: "step" | "composite" | "rectangle";
  /** The axes that are scored. Both always run. */
  axes: readonly Axis[];
  contenders: readonly Contender[];
}

/** Of the time that a comparison takes. */
const LEARNING_SHARE = 0.6;

const RIVALS = ["learned", "model", "tunedModel", "pid", "auto", "data"] as const;

/** The paper's experiments, each with its axis. */
export const EXPERIMENTS = {
  setpointStep: {
    title: "Setpoint controllers on a sine-shaped step",
    path: "step",
    axes: ["y"],
    contenders: ["learnedSetpoint", "modelSetpoint"],
  },
  step: {
    title: "Trajectory controllers on a sine-shaped step",
    path: "step",
    axes: ["y"],
    contenders: ["learnedSetpoint", ...RIVALS],
  },
  composite: {
    title: "A composite of sines, steps and ramps",
    path: "composite",
    axes: ["y"],
    contenders: ["learnedSetpoint", ...RIVALS],
  },
  offset: {
    title: "With and without the offset, on the unbalanced axis",
    path: "step",
    axes: ["x"],
    contenders: ["learnedSetpoint", "learnedNoOffset"],
  },
  rectangle: { title: "A rectangle", path: "rectangle", axes: ["x", "y"], contenders: RIVALS },
} as const satisfies Record<string, Experiment>;
export type ExperimentName = keyof typeof EXPERIMENTS;

/** One contender in one experiment. Each list has an entry for each repetition. */
export interface Entry {
  experiment: ExperimentName;
  contender: Contender;
  runs: Run[];
  /** Infinity for a run that failed. */
  costs: number[];
}

export interface Comparison {
  /** For each repetition. */
  trainings: Trainings[];
  gains: Record<Contender, Gains>[];
  entries: Entry[];
}

/**
 * Runs the experiments through the firmware's loop on the simulated 1 m rig. Each repetition records a log of
 * its own, learns from it, and runs every contender against the same camera noise. `onStep` is told what
 * comes next, and roughly what share of the work is done.
 */
export async function compare(
  repetitions: number,
  onStep: (label: string, share: number) => void,
): Promise<Comparison> {
  const rig = PRESETS.lab;
  const trainings: Trainings[] = [];
  const gains: Record<Contender, Gains>[] = [];
  let baselines: ReturnType<typeof designBaselines> | undefined;
  for (let index = 0; index < repetitions; index++) {
    onStep(`Learning from log ${index + 1} of ${repetitions}`, (LEARNING_SHARE * index) / repetitions);
    const log = parseLog(await recordOnSimulator(rig, { seed: 1 + index }));
    const learned = learnAll(log, rig);
    const learnedGains = Object.entries(learned).map(([name, training]) => [name, training.gains]);
    baselines ??= designBaselines(log, rig);
    trainings.push(learned);
    gains.push({ ...baselines, ...Object.fromEntries(learnedGains) } as Record<Contender, Gains>);
  }

  const names = Object.keys(EXPERIMENTS) as ExperimentName[];
  const total = sum(names.map((name) => EXPERIMENTS[name].contenders.length));
  let done = 0;
  const entries = names.flatMap((experiment) => {
    const { path, axes, contenders }: Experiment = EXPERIMENTS[experiment];
    return contenders.map((contender): Entry => {
      onStep("Running the experiments", LEARNING_SHARE + ((1 - LEARNING_SHARE) * done++) / total);
      const runs = gains.map((all, index): Run => {
        const run = simulate(all[contender], rig, { path, seed: 1 + repetitions + index });
        return { ...run, axes: Object.fromEntries(axes.map((axis) => [axis, run.axes[axis]])) };
      });
      return {
        experiment,
        contender,
        runs,
        costs: runs.map((run) => (run.failure ? Infinity : scoreRun(run).cost)),
      };
    });
  });
  return { trainings, gains, entries };
}
