import { readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Command, Option } from "commander";
import { makeFolder } from "../../text/folders.js";
import { keepEarlier } from "../../files/earlier.js";
import { formatGainsFile, toGainsFile } from "../../files/gains-format.js";
import { PRESET_NAMES, type PresetName } from "../../files/rig-presets.js";
import { checkOutputs, writeAllAtomic } from "../../text/write.js";
import { trainFor } from "../../learning/train.js";
import { parseLog } from "../../logs/parse.js";
import { millimetres } from "../../quantities.js";
import { renderReport } from "../../report/report.js";
import { describeResult, durationOf } from "../../report/result.js";
import { recordOnSimulator, simulate } from "../../simulator/experiments.js";
import { PRESETS } from "../../simulator/presets.js";
import { examples } from "../arguments.js";
import { CLI_CONTROLS } from "../controls.js";
import { finishRegardless } from "../interrupt.js";
import { beginStep, type OutputOptions, printNote, printResult } from "../output.js";
import { runSummary } from "../run-lines.js";
import { trainingLines } from "../training-lines.js";

export function define(command: Command): void {
  command
    .description("record, train and track on a simulated rig, with no hardware")
    .addOption(new Option("--preset <NAME>", "the rig").choices(PRESET_NAMES).default("lab"))
    .option("--out <FOLDER>", "for the log, the gains and the report", "ballplate-demo")
    .option("--verbose", "also print the method, the settings and the gains")
    .addHelpText("after", examples("ballplate demo", "ballplate demo --preset servo"))
    .action(run);
}

/** The same demo again writes the same files, and no copy of those is needed. */
function isNews({ path, text }: { path: string; text: string }): boolean {
  const size = statSync(path, { throwIfNoEntry: false })?.size;
  return size !== Buffer.byteLength(text) || readFileSync(path, "utf8") !== text;
}

async function run(
  flags: OutputOptions & { preset: PresetName; out: string; verbose?: boolean },
): Promise<void> {
  const [log, gains, report] = ["log.csv", "gains.json", "report.html"].map((name) =>
    resolve(join(flags.out, name)),
  );
  makeFolder(flags.out);
  checkOutputs([log, gains, report], []);
  const model = PRESETS[flags.preset];

  printNote(`Recording 48 s on the simulated ${flags.preset} rig.`);
  const text = await recordOnSimulator(model);
  printNote("Training both axes.");
  const training = trainFor(CLI_CONTROLS, parseLog(text), {
    ...model.cost,
    onAxis: (axis) => beginStep(`Learning axis ${axis}`),
  });
  printNote("Loading the gains into the firmware's loop, and tracking a rectangle.");
  beginStep("Tracking");
  const result = simulate(training.gains, model, { path: "rectangle", seed: 2 });

  const title = `Learned from 48 s on the simulated ${flags.preset} rig`;
  const page = renderReport({
    title,
    gains: training.gains,
    training,
    run: result,
    settings: model.settings,
    controls: CLI_CONTROLS,
  });
  finishRegardless();
  const files = [
    { path: log, text },
    { path: gains, text: formatGainsFile(toGainsFile(training)) },
    { path: report, text: page },
  ];
  const kept = keepEarlier(
    flags.out,
    files.filter(isNews).map(({ path }) => path),
  );
  if (kept) printNote(kept);
  writeAllAtomic(files);
  printResult(flags, { ...runSummary(result), log, gains, report }, [
    describeResult(result),
    `This was simulated: ${durationOf(result)} on a rectangle, on the ${flags.preset} rig, whose plate is ${millimetres(model.settings["plate.width"])} wide.`,
    `Report: ${report}`,
    "",
    ...trainingLines(training, flags.verbose, model.settings),
  ]);
}
