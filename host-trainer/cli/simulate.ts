import { basename } from "node:path";
import { type Command, Option } from "commander";
import { servoFlags } from "../../shared/gains.js";
import { halfWidths } from "../../shared/settings.js";
import { InputError, TrainingError } from "../errors.js";
import { readGainsFile } from "../files/gains-file.js";
import { editWarnings } from "../files/gains-format.js";
import { PRESET_NAMES, type PresetName } from "../files/rig-presets.js";
import { checkOutputs, writeAtomic } from "../files/write.js";
import { signProblem } from "../procedures/fit-checks.js";
import { waypointLoop } from "../procedures/waypoint-loop.js";
import { renderReport } from "../report/report.js";
import { simulate } from "../simulator/experiments.js";
import { PRESETS } from "../simulator/presets.js";
import { examples, numberIn } from "./arguments.js";
import { type OutputOptions, printNote, printResult } from "./output.js";
import { PATH_HELP, readPathArgument } from "./path-argument.js";
import { runLine, runSummary } from "./run-lines.js";

interface Flags extends OutputOptions {
  preset?: PresetName;
  path: string;
  seconds: number;
  seed: number;
  report?: string;
}

export function define(command: Command): void {
  command
    .description("run a gains file in the firmware's loop on a simulated rig")
    .argument("<GAINS>", "a gains file")
    .addOption(
      new Option("--preset <NAME>", "the rig (default: the one with the gains' kind of motor)").choices(
        PRESET_NAMES,
      ),
    )
    .option("--path <PATH>", PATH_HELP, "rectangle")
    .option("--seconds <S>", "how long to follow it", numberIn(1, 3600), 30)
    .option("--seed <N>", "for the camera's noise", numberIn(0, 1e9, "whole number"), 1)
    .option("--report <FILE>", "also write an HTML report")
    .addHelpText("after", examples("ballplate simulate gains.json --path figure-eight --report run.html"))
    .action(run);
}

function run(file: string, flags: Flags): void {
  const { report, seconds, seed } = flags;
  if (report !== undefined) checkOutputs([report], [file, flags.path]);
  const gains = readGainsFile(file);
  const wanted = readPathArgument(flags.path);
  if (wanted === "waypoints") throw new InputError("Give --path the CSV file that holds the waypoints.");
  if (gains.refused?.length) printNote("warning: the gate refused these gains.");
  for (const warning of editWarnings(gains)) printNote(`warning: ${warning}`);
  const preset = flags.preset ?? (servoFlags(gains).includes(true) ? "servo" : "lab");
  const { settings, cost } = PRESETS[preset];
  const model = { ...PRESETS[preset], cost: { Q: gains.Q ?? cost.Q, R: gains.R ?? cost.R } };
  const path = Array.isArray(wanted) ? waypointLoop(wanted, settings, flags.path) : wanted;

  const result = simulate(gains, model, { path, seconds, seed });
  if (report !== undefined) {
    const title = `${basename(file)} on the simulated ${preset} rig`;
    writeAtomic(report, renderReport({ title, gains, run: result, halfWidth: halfWidths(settings)[0] }));
    printNote(`Wrote the report to ${report}.`);
  }
  const line = `Simulated ${flags.path} on the ${preset} rig: ${runLine(result)}`;
  if (result.failure) {
    const cause =
      signProblem(gains, "The gains") ?? "Gains suit only a rig like the one they were learned on.";
    throw new TrainingError(`${line} ${cause}`);
  }
  printResult(flags, { preset, path: flags.path, ...runSummary(result), report }, [line]);
}
