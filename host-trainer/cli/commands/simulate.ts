import { basename } from "node:path";
import type { Command } from "commander";
import { gainsMatch } from "../../../shared/gains-match.js";
import { type Gains, servoFlags } from "../../../shared/gains.js";
import { isServoRig, type Settings } from "../../../shared/settings.js";
import { formatRun } from "../../diagnosis/run-file.js";
import { InputError, TrainingError } from "../../errors.js";
import { readGainsFile } from "../../files/gains-file.js";
import { editWarnings } from "../../files/gains-format.js";
import { packageVersion } from "../../files/package.js";
import type { Sample } from "../../link/telemetry.js";
import { alongWords, describeLoneAxis } from "../../report/one-axis.js";
import { errorWords } from "../../report/result.js";
import { checkOutputs, writeAllAtomic } from "../../text/write.js";
import { signProblem } from "../../procedures/match-checks.js";
import { waypointLoop } from "../../procedures/waypoint-loop.js";
import { renderReport } from "../../report/report.js";
import type { Run } from "../../run.js";
import { simulateWatched } from "../../simulator/experiments.js";
import { amountIn, examples, numberIn } from "../arguments.js";
import { finishRegardless } from "../interrupt.js";
import { beginStep, type OutputOptions, printNote, printResult } from "../output.js";
import { PATH_HELP, readPathArgument } from "../path-argument.js";
import { significant } from "../../quantities.js";
import { CLI_CONTROLS } from "../controls.js";
import { runSummary } from "../run-lines.js";
import {
  addSimulationFlags,
  chosenSimulation,
  presetSimulation,
  type Simulation,
  type SimulationFlags,
} from "../simulation.js";

/** Why gains with the right sign may fail. */
const DOUBTS = {
  preset: "Gains suit only a rig like the one they were learned on.",
  file: "Your rig may differ from what is assumed, so this does not prove that the gains fail on it.",
};

interface Flags extends OutputOptions, SimulationFlags {
  record?: string;
  path: string;
  seconds: number;
  seed: number;
  report?: string;
}

export function define(command: Command): void {
  addSimulationFlags(command, "the rig (default: the one with the gains' kind of motor)")
    .description("run a gains file in the firmware's loop on a simulated rig")
    .argument("<GAINS>", "a gains file")
    .option("--path <PATH>", PATH_HELP, "rectangle")
    .option("--seconds <S>", "how long to follow it", amountIn(1, 3600, "s"), 30)
    .option("--seed <N>", "for the camera's noise", numberIn(0, 1e9, "whole number"), 1)
    .option("--record <FILE>", "keep what the rig measured, as `run --record` does")
    .option("--report <FILE>", "also write an HTML report")
    .addHelpText(
      "after",
      examples(
        "ballplate simulate gains.json --path figure-eight --report run.html",
        "ballplate simulate backup/gains.json --rig backup/rig.yaml --record run.csv",
      ),
    )
    .action(run);
}

/** A preset takes the gains' step. A rig file has its own, and the real rig would refuse gains for another. */
function checkMatch(gains: Gains, gainsFile: string, settings: Settings, rig: string): void {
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
}

function resultLines(result: Run, path: string, { name }: Simulation): string[] {
  const { cost, seconds, onlyAxis, ...errors } = runSummary(result);
  const error = errorWords(errors);
  const where = `${seconds} s on the simulated ${name} (cost ${significant(cost, 4)}).`;
  if (!onlyAxis) return [`Error ${error}, following ${path} for ${where}`];
  return [`Error${alongWords(onlyAxis)} ${error}, over ${where}`, describeLoneAxis(onlyAxis)];
}

function run(file: string, flags: Flags): void {
  const { rig, record, report, seconds, seed } = flags;
  const named = (...names: (string | undefined)[]): string[] => names.filter((name) => name !== undefined);
  checkOutputs(named(record, report), named(file, flags.path, rig));
  const gains = readGainsFile(file);
  const wanted = readPathArgument(flags.path);
  if (wanted === "waypoints") throw new InputError("Give --path the CSV file that holds the waypoints.");
  if (gains.refused?.length) printNote("warning: the gate refused these gains.");
  for (const warning of editWarnings(gains)) printNote(`warning: ${warning}`);
  const subject =
    chosenSimulation(flags) ?? presetSimulation(servoFlags(gains).includes(true) ? "servo" : "lab");
  const { settings, cost } = subject.model;
  if (rig !== undefined) checkMatch(gains, file, settings, rig);
  const model = { ...subject.model, cost: { Q: gains.Q ?? cost.Q, R: gains.R ?? cost.R } };
  const path = Array.isArray(wanted) ? waypointLoop(wanted, settings, flags.path) : wanted;

  const onProgress = (done: number): void => beginStep(`Simulating ${seconds} s`, done / seconds);
  const samples: Sample[] = [];
  const keep = record === undefined ? undefined : (sample: Sample): void => void samples.push(sample);
  const { run: result, settings: stored } = simulateWatched(
    gains,
    model,
    { path, seconds, seed, onProgress },
    keep,
  );
  const summary = runSummary(result);
  const files: { path: string; text: string }[] = [];
  if (record !== undefined) {
    const rigName = `${packageVersion()} on the simulated ${subject.name}`;
    const text = formatRun({
      samples,
      settings: stored,
      gains,
      path: flags.path,
      rig: rigName,
      failure: result.failure,
    });
    files.push({ path: record, text });
  }
  if (report !== undefined) {
    beginStep("Drawing the report");
    const title = `${basename(file)} on the simulated ${subject.name}${alongWords(summary.onlyAxis)}`;
    const html = renderReport({
      title,
      gains,
      run: result,
      settings,
      controls: CLI_CONTROLS,
    });
    files.push({ path: report, text: html });
  }
  finishRegardless();
  writeAllAtomic(files);
  if (record !== undefined) printNote(`Wrote the run to ${record}.`);
  if (report !== undefined) printNote(`Wrote the report to ${report}.`);
  if (result.failure) {
    const cause = signProblem(gains, "The gains") ?? (rig === undefined ? DOUBTS.preset : DOUBTS.file);
    const line = `Simulated ${flags.path} on the ${subject.name}: failed after ${summary.seconds} s on the path. ${result.failure} ${cause}`;
    throw new TrainingError([line, ...subject.lines].join("\n"));
  }
  printResult(flags, { ...subject.json, path: flags.path, ...summary, record, report }, [
    ...resultLines(result, flags.path, subject),
    ...subject.lines,
  ]);
}
