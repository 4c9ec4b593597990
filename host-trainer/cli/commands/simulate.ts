import { basename } from "node:path";
import { type Command, Option } from "commander";
import { gainsMatch } from "../../../shared/gains-match.js";
import { type Gains, servoFlags } from "../../../shared/gains.js";
import { halfWidths, isServoRig } from "../../../shared/settings.js";
import { InputError, TrainingError } from "../../errors.js";
import { readGainsFile } from "../../files/gains-file.js";
import { editWarnings } from "../../files/gains-format.js";
import { readRigFile } from "../../files/rig-file.js";
import { PRESET_NAMES, type PresetName } from "../../files/rig-presets.js";
import { alongWords, describeLoneAxis } from "../../report/one-axis.js";
import { errorWords } from "../../report/result.js";
import { checkOutputs, writeAtomic } from "../../text/write.js";
import { signProblem } from "../../procedures/match-checks.js";
import { waypointLoop } from "../../procedures/waypoint-loop.js";
import { renderReport } from "../../report/report.js";
import type { Run } from "../../run.js";
import { simulate } from "../../simulator/experiments.js";
import type { RigModel } from "../../simulator/model.js";
import { ownRig } from "../../simulator/own-rig.js";
import { PRESETS } from "../../simulator/presets.js";
import { examples, numberIn } from "../arguments.js";
import { finishRegardless } from "../interrupt.js";
import { beginStep, type OutputOptions, printNote, printResult } from "../output.js";
import { PATH_HELP, readPathArgument } from "../path-argument.js";
import { checkPins } from "../../procedures/rig-file-checks.js";
import { significant } from "../../quantities.js";
import { CLI_CONTROLS } from "../controls.js";
import { runSummary } from "../run-lines.js";

interface Flags extends OutputOptions {
  preset?: PresetName;
  rig?: string;
  path: string;
  seconds: number;
  seed: number;
  report?: string;
}

/** The rig to simulate, and what to say of it. */
interface Subject {
  model: RigModel;
  /** Follows "the simulated". */
  name: string;
  /** Where its facts come from. */
  lines: string[];
  /** Why gains with the right sign may fail on it. */
  doubt: string;
  json: object;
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
    .addOption(
      new Option(
        "--rig <FILE>",
        "your own rig file; the one from `ballplate backup` also holds what setup measured",
      ).conflicts("preset"),
    )
    .option("--path <PATH>", PATH_HELP, "rectangle")
    .option("--seconds <S>", "how long to follow it", numberIn(1, 3600), 30)
    .option("--seed <N>", "for the camera's noise", numberIn(0, 1e9, "whole number"), 1)
    .option("--report <FILE>", "also write an HTML report")
    .addHelpText(
      "after",
      examples(
        "ballplate simulate gains.json --path figure-eight --report run.html",
        "ballplate simulate backup/gains.json --rig backup/rig.yaml",
      ),
    )
    .action(run);
}

function presetSubject(
  gains: Gains,
  preset: PresetName = servoFlags(gains).includes(true) ? "servo" : "lab",
): Subject {
  const doubt = "Gains suit only a rig like the one they were learned on.";
  return { model: PRESETS[preset], name: `${preset} rig`, lines: [], doubt, json: { preset } };
}

/** A preset takes the gains' step. A rig file has its own, and the real rig would refuse gains for another. */
function fileSubject(gains: Gains, gainsFile: string, rig: string): Subject {
  const settings = readRigFile(rig);
  checkPins("simulated", settings, rig);
  const match = gainsMatch(gains, settings);
  if (match === "wrong-actuator") {
    const kinds = ["servos or steppers", "current-driven motors"];
    const [ours, theirs] = isServoRig(settings) ? kinds : kinds.reverse();
    throw new InputError(
      `The gains in ${gainsFile} are for ${theirs}, and ${rig} has ${ours}. Give the gains that were learned on this rig.`,
    );
  }
  if (match === "wrong-step") {
    const stepMs = Math.round(1000 * gains.dt);
    throw new InputError(
      `The gains in ${gainsFile} are for a step of ${stepMs} ms, and that of ${rig} is ${settings["loop.stepMs"]} ms. ` +
        `Set its loop.stepMs to ${stepMs}, or give gains that were learned at its step.`,
    );
  }
  const { model, fromFile, typical } = ownRig(settings, rig);
  return {
    model,
    name: `rig of ${basename(rig)}`,
    lines: [`From ${rig}: ${fromFile.join("; ")}.`, `Assumed, as on a typical rig: ${typical.join("; ")}.`],
    doubt: "Your rig may differ from what is assumed, so this does not prove that the gains fail on it.",
    json: { rig, fromFile, typical },
  };
}

function resultLines(result: Run, path: string, { name }: Subject): string[] {
  const { cost, seconds, onlyAxis, ...errors } = runSummary(result);
  const error = errorWords(errors);
  const where = `${seconds} s on the simulated ${name} (cost ${significant(cost, 4)}).`;
  if (!onlyAxis) return [`Error ${error}, following ${path} for ${where}`];
  return [`Error${alongWords(onlyAxis)} ${error}, over ${where}`, describeLoneAxis(onlyAxis)];
}

function run(file: string, flags: Flags): void {
  const { rig, report, seconds, seed } = flags;
  if (report !== undefined) checkOutputs([report], [file, flags.path, ...(rig === undefined ? [] : [rig])]);
  const gains = readGainsFile(file);
  const wanted = readPathArgument(flags.path);
  if (wanted === "waypoints") throw new InputError("Give --path the CSV file that holds the waypoints.");
  if (gains.refused?.length) printNote("warning: the gate refused these gains.");
  for (const warning of editWarnings(gains)) printNote(`warning: ${warning}`);
  const subject = rig === undefined ? presetSubject(gains, flags.preset) : fileSubject(gains, file, rig);
  const { settings, cost } = subject.model;
  const model = { ...subject.model, cost: { Q: gains.Q ?? cost.Q, R: gains.R ?? cost.R } };
  const path = Array.isArray(wanted) ? waypointLoop(wanted, settings, flags.path) : wanted;

  const onProgress = (done: number): void => beginStep(`Simulating ${seconds} s`, done / seconds);
  const result = simulate(gains, model, { path, seconds, seed, onProgress });
  const summary = runSummary(result);
  if (report !== undefined) {
    beginStep("Drawing the report");
    const title = `${basename(file)} on the simulated ${subject.name}${alongWords(summary.onlyAxis)}`;
    const html = renderReport({
      title,
      gains,
      run: result,
      halfWidth: halfWidths(settings)[0],
      controls: CLI_CONTROLS,
    });
    finishRegardless();
    writeAtomic(report, html);
    printNote(`Wrote the report to ${report}.`);
  }
  if (result.failure) {
    const cause = signProblem(gains, "The gains") ?? subject.doubt;
    const line = `Simulated ${flags.path} on the ${subject.name}: failed after ${summary.seconds} s on the path. ${result.failure} ${cause}`;
    throw new TrainingError([line, ...subject.lines].join("\n"));
  }
  printResult(flags, { ...subject.json, path: flags.path, ...summary, report }, [
    ...resultLines(result, flags.path, subject),
    ...subject.lines,
  ]);
}
