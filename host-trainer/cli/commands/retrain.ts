import { type Command, Option } from "commander";
import { FEELS } from "../../../shared/learning/feel.js";
import { freeName } from "../../text/folders.js";
import { type RetrainedToFolder as Retrained, retrainToFolder } from "../../node/retrain-to-folder.js";
import { eventLine, eventText, type RetrainEvent, tuningWords } from "../../procedures/retrain-events.js";
import { checkTuningOptions, type TuningOptions } from "../../procedures/tuning.js";
import { scoreCells } from "../../report/result.js";
import { millimetres } from "../../report/words.js";
import { scoreRun } from "../../run.js";
import { examples } from "../arguments.js";
import { addCostFlags } from "../cost-options.js";
import { alignColumns, beginStep, printNote, printResult } from "../output.js";
import { addPortFlag, type PortFlags, suggest, withRig } from "../port.js";
import { addRecordingFlags, type RecordingFlags, recordToFile } from "../recording.js";
import { runSummary } from "../run-lines.js";
import { trainingLines } from "../training-lines.js";

interface Flags extends PortFlags, RecordingFlags, TuningOptions {
  out?: string;
  verbose?: boolean;
}

export function define(command: Command): void {
  const feel = new Option(
    "--feel <FEEL>",
    "softer for calmer motors, harder for closer tracking (default: what the rig remembers, at first normal)",
  ).choices(FEELS);
  addCostFlags(addRecordingFlags(addPortFlag(command)).addOption(feel))
    .description(
      "record, train, find by trials how stiff the gains can be, and store them unless the old do better",
    )
    .option(
      "--out <FOLDER>",
      "for the log, the gains and the report (default: training, or the next free name)",
    )
    .option("--verbose", "also print what the log says about the rig, the settings and the gains")
    .addHelpText(
      "after",
      "\nWith --Q or --R in place of a feel, the gains are learned for that cost and judged by it.\n" +
        "The rig remembers the feel or the cost for the next time. --feel normal goes back to the default.\n" +
        examples("ballplate retrain", "ballplate retrain --feel soft --port sim"),
    )
    .action(run);
}

function showEvent(event: RetrainEvent): void {
  if (event.code === "stage") beginStep(eventText(event));
  else if (event.code === "trial") printNote(`  ${eventLine(event)}`);
  else printNote(eventLine(event));
}

async function run(flags: Flags): Promise<void> {
  checkTuningOptions(flags);
  const { seconds, feel, Q, R } = flags;
  const retrained = await withRig(
    flags,
    (link, { sim }, camera) =>
      retrainToFolder(link, {
        folder: flags.out ?? freeName("training"),
        seconds,
        feel,
        Q,
        R,
        simulated: sim !== undefined,
        record: (path, wanted) => recordToFile(link, path, { ...flags, seconds: wanted.seconds }, camera),
        onEvent: showEvent,
      }),
    { sim: { paced: flags.manual }, camera: "awaited" },
  );
  printResult(flags, summaryOf(retrained), resultLines(retrained, flags));
}

function summaryOf(retrained: Retrained): object {
  const { training, rungs, kept, fresh, old, tuning, feel, remembered, log, gains, report } = retrained;
  const trials = rungs.map(({ stiffness, path, verdict, run }) => ({
    stiffness,
    path,
    verdict,
    ...runSummary(run),
  }));
  return {
    kept,
    new: runSummary(fresh),
    old: old && runSummary(old),
    trials,
    cost: training.cost,
    feel: tuning.feel ?? "custom",
    feelReached: feel ?? "custom",
    remembered,
    log,
    gains,
    report,
  };
}

function trialTable({ fresh, old, training }: Retrained): string[] {
  const [{ limit }] = Object.values(training.axes);
  return alignColumns([
    ["  On a figure eight", "Typical error", "Largest error", "Motor jitter"],
    ["  New gains", ...scoreCells(fresh, limit)],
    ...(old ? [["  Old gains", ...scoreCells(old, limit)]] : []),
  ]);
}

function keptLine({ kept, old, tuning }: Retrained): string {
  if (kept === "old") {
    const measure = tuning.cost ? " by your cost" : "";
    return `The old gains did better${measure}, and are back on the rig.`;
  }
  const oldFailure = old?.failure ? `The old gains failed. ${old.failure} ` : "";
  return `${oldFailure}The rig has the new gains, read back and verified.`;
}

function feelLine({ tuning, feel, remembered }: Retrained): string {
  if (tuning.feel === "normal" && remembered)
    return "The feel is normal. For calmer motors add --feel soft, and for closer tracking --feel hard.";
  const learned = feel === tuning.feel ? "" : `, but these gains are ${String(feel)}: it could not be had`;
  return `The rig ${remembered ? "remembers" : "does not remember"} ${tuningWords(tuning)}${learned}.`;
}

function resultLines(retrained: Retrained, flags: Flags): string[] {
  const { kept, fresh, old, training, report } = retrained;
  const { rmsError } = scoreRun(kept === "old" && old ? old : fresh);
  const where = flags.port === "sim" ? "On the simulated rig, the" : "The";
  return [
    `${where} ball now follows its path to about ${millimetres(rmsError)}, as the sensor sees it.`,
    ...trialTable(retrained),
    keptLine(retrained),
    feelLine(retrained),
    `The report is ${report}. Next: ${suggest(flags, "run figure-eight")}.`,
    ...(flags.verbose ? ["", ...trainingLines(training, true)] : []),
  ];
}
