import { join } from "node:path";
import type { Command } from "commander";
import { TrainingError } from "../errors.js";
import { freeName, makeFolder } from "../files/folders.js";
import { formatGainsFile, toGainsFile } from "../files/gains-format.js";
import { checkOutputs, writeAtomic } from "../files/write.js";
import { train, type TrainOptions } from "../learning/train.js";
import type { RigLink } from "../link/rig-link.js";
import { parseLog } from "../logs/parse.js";
import { trialGains } from "../procedures/trial.js";
import { renderReport } from "../report/report.js";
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
    .description("record, train, check, flash and try new gains, and keep the old ones if they do better")
    .option(
      "--out <FOLDER>",
      "for the log, the gains and the report (default: training, or the next free name)",
    )
    .addHelpText("after", examples("ballplate retrain", "ballplate retrain --port sim"))
    .action((flags: Flags) => withRig(flags, (link) => retrain(link, flags), { paced: flags.manual }));
}

async function retrain(link: RigLink, flags: Flags): Promise<void> {
  await link.checkHealth();
  const settings = await link.settings();
  const folder = flags.out ?? freeName("training");
  const [log, gains, report] = ["log.csv", "gains.json", "report.html"].map((name) => join(folder, name));
  makeFolder(folder);
  checkOutputs([log, gains, report], []);

  const recording = await recordToFile(link, log, flags);
  if (recording.failure) throw recording.failure;
  printNote(`Training on ${log}.`);
  const training = train(parseLog(recording.log.text(), {}, log), { Q: flags.Q, R: flags.R });
  writeAtomic(gains, formatGainsFile(toGainsFile(training)));
  writeAtomic(report, renderReport({ title: `Gains from ${log}`, gains: training.gains, training }));

  printNote("Trying the gains on a figure eight.");
  const { kept, fresh, old } = await trialGains(link, settings, training.gains, training.cost);
  if (fresh.failure) {
    throw new TrainingError(
      `The trial of the new gains ${runLine(fresh)} The rig is back on what it had. ` +
        "Try again with a longer --seconds, or a higher --R for gentler gains.",
    );
  }
  printResult(flags, { kept, new: runSummary(fresh), old: old && runSummary(old), log, gains, report }, [
    ...trainingLines(training),
    `Trial of the new gains: ${runLine(fresh)}`,
    ...(old ? [`Trial of the old gains: ${runLine(old)}`] : []),
    kept === "new"
      ? "The rig has the new gains, read back and verified."
      : "The old gains did better, and are back on the rig.",
    `The report is ${report}. Next: ${suggest(flags, "run figure-eight")}.`,
  ]);
}
