import { join } from "node:path";
import type { Command } from "commander";
import { TrainingError } from "../errors.js";
import { freeName, makeFolder } from "../files/folders.js";
import { formatGainsFile, toGainsFile } from "../files/gains-format.js";
import { checkOutputs, writeAtomic } from "../files/write.js";
import type { TrainOptions } from "../learning/train.js";
import type { RigLink } from "../link/rig-link.js";
import { parseLog } from "../logs/parse.js";
import { relearn } from "../procedures/relearn.js";
import type { Rung } from "../procedures/stiffness.js";
import { renderReport } from "../report/report.js";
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
    .action((flags: Flags) => withRig(flags, (link) => retrain(link, flags), { paced: flags.manual }));
}

function rungLine({ stiffness, path, run, verdict }: Rung): string {
  const result = run.failure ?? `${millimetres(scoreRun(run).rmsError)} RMS, ${verdict}.`;
  return `  Stiffness ${stiffness} on the ${path}: ${result}`;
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
  const { training, rungs, kept, fresh, old } = await relearn(
    link,
    settings,
    parseLog(recording.log.text(), {}, log),
    {
      Q: flags.Q,
      R: flags.R,
      say: printNote,
      onRung: (rung) => printNote(rungLine(rung)),
      onTrained: (trained) => {
        for (const warning of trained.warnings) printNote(`warning: ${warning}`);
        writeAtomic(gains, formatGainsFile(toGainsFile(trained)));
        writeAtomic(
          report,
          renderReport({ title: `Gains from ${log}`, gains: trained.gains, training: trained }),
        );
      },
    },
  );
  if (fresh.failure) {
    throw new TrainingError(
      `The trial of the new gains ${runLine(fresh)} The rig is back on what it had. ` +
        "Try again with a longer --seconds, or a higher --R for gentler gains.",
    );
  }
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
