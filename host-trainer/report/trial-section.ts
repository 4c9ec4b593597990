import type { Gains } from "../../shared/gains.js";
import { type Run, scoreRun, type StiffnessTrial } from "../run.js";
import { notice, paragraph, remark, section, table } from "./blocks.js";
import type { Plate } from "./charts.js";
import type { Content } from "./html.js";
import { durationOf } from "./result.js";
import { pathWords } from "./rig-words.js";
import { axesSection, overview, resultSection, type RunSource } from "./run-section.js";
import { millimetres } from "./words.js";

/** The runs that `retrain` measured on the rig. */
export interface ReportedTrial {
  /** Of the new gains. */
  fresh: Run;
  /** Of the gains that the rig had, on the same path. */
  old?: Run;
  /** Which the rig has now. */
  kept: "new" | "old";
  rungs: readonly StiffnessTrial[];
  /** The rig was the simulator's, as with `--port sim`. */
  simulated?: boolean;
}

function sourceOf({ simulated }: ReportedTrial): RunSource {
  const sensor = "The figures are what the rig's own sensor saw, so they include its noise.";
  return simulated
    ? { heading: "The new gains on the simulated rig", basis: "simulated", text: sensor }
    : { heading: "The new gains on the rig", basis: "measured", text: sensor };
}

/** The typical and the largest error. */
function errorCells(run: Run): string[] {
  if (run.failure !== undefined) return [`failed after ${durationOf(run)}`, "–"];
  const { rmsError, maxError } = scoreRun(run);
  return [rmsError, maxError].map(millimetres);
}

function whyKept({ fresh, old, kept }: ReportedTrial): string {
  if (fresh.failure !== undefined) return "The new gains failed their trial, and were not stored.";
  if (!old) return "It had no usable gains for both axes to compare them with.";
  if (old.failure !== undefined) return `The old gains failed on the same path. ${old.failure}`;
  const [now, before] = [fresh, old].map((run) => scoreRun(run).rmsError);
  const errors =
    `On the same path, the typical error was ${millimetres(now)} with the new gains ` +
    `and ${millimetres(before)} with the old.`;
  const closerKept = kept === "new" ? now <= before : before <= now;
  return closerKept || millimetres(now) === millimetres(before)
    ? errors
    : `${errors} The choice also weighs how hard the motors work, and the feel or cost that was asked for.`;
}

function rungsSection(rungs: readonly StiffnessTrial[]): Content {
  if (rungs.length === 0) return false;
  return section(
    "How stiff the gains could be",
    remark("Stiffer gains hold the ball closer, until they shake the plate. Each row is one trial."),
    table(
      ["Trial", "Typical error", "Verdict"],
      rungs.map(({ stiffness, path, run, verdict }) => [
        `Stiffness ${stiffness}, ${pathWords(path)}`,
        errorCells(run)[0],
        verdict,
      ]),
    ),
  );
}

/** The new gains against the old, and the trials that led to them. */
export function trialSections(trial: ReportedTrial, gains: Gains, plate?: Plate): Content {
  const { fresh, old, kept, rungs } = trial;
  const runs = old
    ? [
        { label: "old gains", run: old, colour: 1 },
        { label: "new gains", run: fresh, colour: 0 },
      ]
    : [{ label: "ball", run: fresh }];
  return [
    resultSection(
      fresh,
      sourceOf(trial),
      notice(
        kept === "new" ? "good" : "warning",
        kept === "new" ? "The rig has the new gains" : "The rig keeps what it had",
        paragraph(whyKept(trial)),
      ),
      overview(runs, plate),
      old &&
        table(
          ["Old against new", "Typical error", "Largest error"],
          runs.map(({ run }) => [run === old ? "Old gains" : "New gains", ...errorCells(run)]),
        ),
    ),
    rungsSection(rungs),
    axesSection(fresh, gains),
  ];
}
