import { basename } from "node:path";
import type { Command } from "commander";
import { followPlan, type Plan, planReading } from "../../inspection/inspect.js";
import { type Summary, summarise } from "../../inspection/summary.js";
import type { LogOptions } from "../../logs/parse.js";
import { columnsNeeded, readLogTable } from "../../logs/read.js";
import { millimetres, significant } from "../../quantities.js";
import { columnRows, responseLines } from "../../report/inspection-words.js";
import { checkOutputs, writeAtomic } from "../../text/write.js";
import { examples } from "../arguments.js";
import { CLI_CONTROLS } from "../controls.js";
import { finishRegardless } from "../interrupt.js";
import { addLogFlags, type LogFlags, toLogOptions } from "../log-options.js";
import { alignColumns, beginStep, type OutputOptions, printResult } from "../output.js";

interface Flags extends LogFlags, OutputOptions {
  report?: string;
}

export function define(command: Command): void {
  command
    .description("show what a log holds, and the train command that reads it")
    .argument("<LOG>", "the log")
    .option("--report <FILE>", "also plot the columns and the ball's response, as an HTML page");
  addLogFlags(command)
    .addHelpText(
      "after",
      examples("ballplate inspect log.csv --report log.html", "ballplate inspect beam.txt --dt 0.02"),
    )
    .action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { report } = flags;
  const given = toLogOptions(flags);
  if (report !== undefined) checkOutputs([report], [path]);
  beginStep(`Reading ${basename(path)}`);
  // A long log is worked out from its start, so that only the columns that matter are kept.
  let plan: Plan | undefined;
  const table = readLogTable(path, (start) =>
    columnsNeeded(start, (plan = planReading(start, given)).options),
  );
  beginStep(`Looking through ${table.lines.length} rows`);
  const inspection = followPlan(table, plan ?? planReading(table, given));
  const summary = summarise(table, inspection, CLI_CONTROLS, spell(path, inspection.options));
  if (report !== undefined) {
    beginStep("Drawing the report");
    const { renderInspection } = await import("../../report/inspection.js");
    const page = renderInspection(`What ${basename(path)} holds`, inspection, summary, CLI_CONTROLS);
    finishRegardless();
    writeAtomic(report, page);
  }
  printResult(flags, { ...summary, report }, [
    ...toLines(summary),
    ...(report === undefined ? [] : ["", `Wrote the plots to ${report}.`]),
  ]);
}

function quote(word: string): string {
  if (process.platform === "win32") return /^[\w@%+=:./\\-]+$/.test(word) ? word : `"${word}"`;
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

function spell(path: string, { dt, columns = [] }: LogOptions): { flags: string; train: string } {
  const flags = [
    ...(dt === undefined ? [] : ["--dt", String(dt)]),
    ...columns.flatMap((flag) => ["--column", flag]),
  ].map(quote);
  const train = ["ballplate train", quote(path.replace(/^-/, "./-")), "--out gains.json", ...flags];
  return { flags: flags.join(" "), train: train.join(" ") };
}

function block(heading: string, lines: string[]): string[] {
  return lines.length === 0 ? [] : ["", heading, ...lines.map((line) => `  ${line}`)];
}

function logLines({ rows, columns, log }: Summary): string[] {
  if (!log) return [];
  const { dt, samples, stretches } = log;
  const noise = Object.entries(log.noise).map(([axis, metres]) => `${millimetres(metres)} in ${axis}`);
  return [
    "",
    `Rate   ${significant(1 / dt)} samples a second (a step of ${significant(1000 * dt, 4)} ms)`,
    `Rows   ${rows}, which give ${samples} samples over ${(samples * dt).toFixed(1)} s`,
    `Gaps   ${stretches === 1 ? "none" : stretches - 1}`,
    ...(noise.length > 0 ? [`Noise  ${noise.join(", ")}`] : []),
    ...block("Response", responseLines(log.responses, columns)),
    ...block("Repairs", log.warnings),
    ...block("Doubts", log.doubts),
  ];
}

function toLines(summary: Summary): string[] {
  const { rows, columns, guesses, problem = "", log } = summary;
  return [
    ...alignColumns(columnRows(columns)),
    ...logLines(summary),
    ...block("Guessed, so check these against the rig", guesses),
    ...(log?.train === undefined
      ? block(`The ${rows} rows cannot be trained on`, [
          ...problem.split("\n"),
          ...(log?.flags ? [`They were read with ${log.flags}`] : []),
        ])
      : block("To train", [log.train])),
  ];
}
