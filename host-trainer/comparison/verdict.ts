// What the comparison comes to, for someone who only wants to know whether learning is worth it.
import { millimetres } from "../quantities.js";
import { meanAndDeviation } from "../report/spread.js";
import { scoreRun } from "../run.js";
import { judgeCosts, type Verdict } from "./claims.js";
import type { Comparison, ExperimentName } from "./compare.js";
import { type Contender, LABELS } from "./contenders.js";

type Results = Pick<Comparison, "entries">;

const PATHS: readonly (readonly [ExperimentName, string])[] = [
  ["rectangle", "Rectangle"],
  ["step", "Step, y only"],
  ["composite", "Mixed, y only"],
];
const SHOWN: readonly Contender[] = ["auto", "data", "pid", "tunedModel", "model", "learned"];

/** The RMS error of each repetition, in m. A failed run is Infinity. */
function errorsIn({ entries }: Results, experiment: ExperimentName, contender: Contender): number[] {
  const entry = entries.find((one) => one.experiment === experiment && one.contender === contender);
  return (entry?.runs ?? []).map((run) => (run.failure ? Infinity : scoreRun(run).rmsError));
}

function describeErrors(errors: readonly number[]): string {
  const failed = errors.filter((error) => error === Infinity).length;
  return failed > 0
    ? `${failed} of ${errors.length} runs failed`
    : millimetres(meanAndDeviation(errors).mean);
}

/** Each controller's typical error on each path, after a row of headings. */
export function errorTable(results: Results): string[][] {
  return [
    ["Typical error (RMS)", ...PATHS.map(([, heading]) => heading)],
    ...SHOWN.map((contender) => [
      LABELS[contender],
      ...PATHS.map(([path]) => describeErrors(errorsIn(results, path, contender))),
    ]),
  ];
}

/** The first sentence can stand alone. A difference within the scatter between repetitions counts as none. */
export function verdictSentences(results: Results, claims: readonly Verdict[]): string[] {
  const wins = (ours: Contender, theirs: Contender): number =>
    PATHS.filter(
      ([path]) => judgeCosts(errorsIn(results, path, ours), errorsIn(results, path, theirs)).borneOut,
    ).length;
  const [won, lost] = [wins("auto", "pid"), wins("pid", "auto")];
  const share = (count: number): string =>
    `${count === PATHS.length ? "all" : `${count} of`} ${PATHS.length} paths`;
  const outcomes = [
    ...(won > 0 ? [`more closely than a tuned PID on ${share(won)}`] : []),
    ...(lost > 0 ? [`less closely${won > 0 ? "" : " than a tuned PID"} on ${share(lost)}`] : []),
  ];
  const [auto, pid, paper] = (["auto", "pid", "learned"] as const).map((contender) =>
    describeErrors(errorsIn(results, "rectangle", contender)),
  );
  return [
    `On the simulated 1 m rig, learned gains follow ${outcomes.join(", and ") || "about as closely as a tuned PID"}.`,
    `Typical error on the rectangle: ${auto} with what train learns (auto), ${pid} with the PID, and ${paper} with the paper's recipe (order 3).`,
    `The rig bears out ${claims.filter(({ borneOut }) => borneOut).length} of the paper's ${claims.length} claims.`,
  ];
}
