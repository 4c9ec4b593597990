import type { Command } from "commander";
import { diagnose } from "../../diagnosis/diagnose.js";
import { readRun } from "../../diagnosis/read-run.js";
import { renderDiagnosis } from "../../diagnosis/report.js";
import { checkOutputs, writeAtomic } from "../../text/write.js";
import { examples } from "../arguments.js";
import { CLI_CONTROLS } from "../controls.js";
import { diagnosisLines } from "../diagnosis-lines.js";
import { finishRegardless } from "../interrupt.js";
import { type OutputOptions, printNote, printResult } from "../output.js";

export function define(command: Command): void {
  command
    .description("say what limits a recorded run, and how to cure it; this needs no rig")
    .argument("<RUN>", "a file from `ballplate run --record`")
    .option("--report <FILE>", "also write the diagnosis, with its pictures, as HTML")
    .addHelpText("after", examples("ballplate diagnose run.csv --report run.html"))
    .action(run);
}

function run(file: string, flags: OutputOptions & { report?: string }): void {
  const { report } = flags;
  checkOutputs(report === undefined ? [] : [report], [file]);
  const recorded = readRun(file);
  const { samples, settings, gains, path, failure, warnings } = recorded;
  for (const warning of warnings) printNote(`warning: ${warning}`);
  const diagnosis = diagnose(samples, settings, gains);
  if (report !== undefined) {
    const html = renderDiagnosis(recorded, diagnosis, CLI_CONTROLS);
    finishRegardless();
    writeAtomic(report, html);
  }
  printResult(flags, { path, ...diagnosis, failure, report }, [
    ...(failure === undefined ? [] : [`The run ended early. ${failure}`]),
    ...diagnosisLines(diagnosis, path),
    ...(report === undefined ? [] : [`The report is in ${report}.`]),
  ]);
}
