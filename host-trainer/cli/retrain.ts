import type { Command } from "commander";
import { freeName } from "../files/folders.js";
import type { TrainOptions } from "../learning/train.js";
import type { CameraFeed } from "../link/camera-feed.js";
import type { RigLink } from "../link/rig-link.js";
import { retrainRig } from "../procedures/retrain.js";
import type { Rung } from "../procedures/stiffness.js";
import { millimetres } from "../report/words.js";
import { scoreRun } from "../run.js";
import { examples } from "./arguments.js";
import { addCostFlags } from "./cost-options.js";
import { printNote, printResult } from "./output.js";
import { addPortFlag, type PortFlags, suggest, withRig } from "./port.js";
import { addRecordingFlags, type RecordingFlags, recordToFile } from "./recording.js";
import { runLine, runSummary } from "./run-lines.js";
import { trainingLines } from "./training-lines.js";

interface Flags extends PortFlags, RecordingFlags, Pick<TrainOptions, "Q" | "R"> {
  out?: string;
}

export function define(command: Command): void {
  addCostFlags(addRecordingFlags(addPortFlag(command)))
    .description(
      "record, train, find by trials how stiff the gains can be, and store them unless the old do better",
    )
    .option(
      "--out <FOLDER>",
      "for the log, the gains and the report (default: training, or the next free name)",
    )
    .addHelpText(
      "after",
      "\nWith --Q or --R, the gains are learned for that cost and judged by it. Without, by their error.\n" +
        examples("ballplate retrain", "ballplate retrain --port sim"),
    )
    .action((flags: Flags) =>
      withRig(flags, (link, _, camera) => retrain(link, flags, camera), {
        paced: flags.manual,
        camera: "awaited",
      }),
    );
}

function rungLine({ stiffness, path, run, verdict }: Rung): string {
  const result = run.failure ?? `${millimetres(scoreRun(run).rmsError)} RMS, ${verdict}.`;
  return `  Stiffness ${stiffness} on the ${path}: ${result}`;
}

async function retrain(link: RigLink, flags: Flags, camera?: CameraFeed): Promise<void> {
  const { training, rungs, kept, fresh, old, log, gains, report } = await retrainRig(link, {
    folder: flags.out ?? freeName("training"),
    seconds: flags.seconds,
    Q: flags.Q,
    R: flags.R,
    threaded: flags.port !== "sim",
    simulated: flags.port === "sim",
    record: (path) => recordToFile(link, path, flags, camera),
    say: printNote,
    onRung: (rung) => printNote(rungLine(rung)),
  });
  const trials = rungs.map(({ stiffness, path, verdict, run }) => ({
    stiffness,
    path,
    verdict,
    ...runSummary(run),
  }));
  const runs = { new: runSummary(fresh), old: old && runSummary(old), trials };
  printResult(flags, { kept, ...runs, cost: training.cost, log, gains, report }, [
    ...trainingLines(training),
    `Trial of the new gains: ${runLine(fresh)}`,
    ...(old ? [`Trial of the old gains: ${runLine(old)}`] : []),
    kept === "new"
      ? "The rig has the new gains, read back and verified."
      : "The old gains did better, and are back on the rig.",
    `The report is ${report}. Next: ${suggest(flags, "run figure-eight")}.`,
  ]);
}
