import { significant } from "../quantities.js";
import { meanAndDeviation } from "../report/spread.js";
import type { Comparison, ExperimentName } from "./compare.js";
import type { Contender } from "./contenders.js";

export interface Verdict {
  claim: string;
  borneOut: boolean;
  evidence: string;
}

/** Each as: the claim, its experiment, who should cost less, and than whom. */
const RANKINGS: readonly (readonly [string, ExperimentName, Contender, Contender])[] = [
  [
    "The learned setpoint controller beats the model-based one",
    "setpointStep",
    "learnedSetpoint",
    "modelSetpoint",
  ],
  ["The learned trajectory controller beats the model-based one", "step", "learned", "model"],
  ["It does so when the model-based one has its best settings", "step", "learned", "tunedModel"],
  ["Order 3 beats order 1 on the step", "step", "learned", "learnedSetpoint"],
  ["Order 3 beats order 1 on the composite path", "composite", "learned", "learnedSetpoint"],
  ["Learning the offset helps on the unbalanced axis", "offset", "learnedSetpoint", "learnedNoOffset"],
];

/** Whether `ours` is lower, repetition by repetition, by more than two standard errors. A failed run is Infinity. */
export function judgeCosts(ours: readonly number[], theirs: readonly number[]): Omit<Verdict, "claim"> {
  const [ourFailures, theirFailures] = [ours, theirs].map(
    (costs) => costs.filter((cost) => cost === Infinity).length,
  );
  if (ourFailures + theirFailures > 0) {
    const evidence = `failed runs: ${ourFailures} against ${theirFailures}, of ${ours.length}`;
    return { borneOut: ourFailures < theirFailures, evidence };
  }
  const { mean, deviation } = meanAndDeviation(ours.map((cost, i) => theirs[i] - cost));
  const clear = Math.abs(mean) > (2 * deviation) / Math.sqrt(ours.length);
  const [our, their] = [ours, theirs].map((costs) => significant(meanAndDeviation(costs).mean, 4));
  return {
    borneOut: clear && mean > 0,
    evidence: `cost ${our} against ${their}${clear ? "" : ", within the scatter"}`,
  };
}

/** What the simulated rig says to each of the paper's claims. */
export function judgeClaims({ entries }: Comparison): Verdict[] {
  const costsOf = (experiment: ExperimentName, contender: Contender): number[] =>
    entries.find((entry) => entry.experiment === experiment && entry.contender === contender)?.costs ?? [];
  const rectangles = costsOf("rectangle", "learned");
  const finished = rectangles.filter(Number.isFinite).length;
  return [
    ...RANKINGS.map(([claim, experiment, winner, loser]) => ({
      claim,
      ...judgeCosts(costsOf(experiment, winner), costsOf(experiment, loser)),
    })),
    {
      claim: "Two learned controllers follow a rectangle together",
      borneOut: finished === rectangles.length,
      evidence: `${finished} of ${rectangles.length} runs kept the ball`,
    },
  ];
}
