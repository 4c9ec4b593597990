import { basename } from "node:path";
import type { Command } from "commander";
import { eachAxis } from "../../axes.js";
import type { BallResponse } from "../../learning/model/responses.js";
import { type Inspection, inspectTable } from "../../inspection/inspect.js";
import type { LogOptions } from "../../logs/parse.js";
import { readLogTable } from "../../logs/read.js";
import { quantile } from "../../logs/statistics.js";
import type { Table } from "../../logs/table/table.js";
import { millimetres, milliseconds, significant } from "../../report/words.js";
import { examples } from "../arguments.js";
import { addLogFlags, type LogFlags, toLogOptions } from "../log-options.js";
import { alignColumns, beginStep, type OutputOptions, printResult } from "../output.js";

export function define(command: Command): void {
  command
    .description("show what a log holds, and the train command that reads it")
    .argument("<LOG>", "the log");
  addLogFlags(command)
    .addHelpText("after", examples("ballplate inspect log.csv", "ballplate inspect beam.txt --dt 0.02"))
    .action((path: string, flags: LogFlags & OutputOptions) => {
      beginStep(`Reading ${basename(path)}`);
      const table = readLogTable(path);
      beginStep(`Looking through ${table.lines.length} rows`);
      const inspection = inspectTable(table, toLogOptions(flags));
      const summary = summarise(table, inspection);
      printResult(flags, summary, toLines(summary));
    });
}

interface ColumnSummary {
  position: number;
  heading?: string;
  /** As written, before any scale. NaN if the column holds no number. */
  least: number;
  most: number;
  /** Its name in the log format, if it is used. */
  name?: string;
}

interface Summary {
  rows: number;
  columns: ColumnSummary[];
  guesses: string[];
  /** Why the log cannot be read. */
  problem?: string;
  log?: {
    /** s */
    dt: number;
    samples: number;
    stretches: number;
    /** m, by axis. */
    noise: Record<string, number>;
    responses: BallResponse[];
    warnings: string[];
    train: string;
  };
}

function summarise(table: Table, { mapping, options, guesses, result }: Inspection): Summary {
  const columns = table.columns.map((column) => ({
    position: column.position,
    heading: column.heading?.text,
    least: quantile(column.values, 0),
    most: quantile(column.values, 1),
    name: [...mapping].find(([, source]) => source.column === column)?.[0],
  }));
  const common = { rows: table.lines.length, columns, guesses };
  if ("problem" in result) return { ...common, ...result };
  const { dt, axes, warnings } = result.log;
  const { stretches } = eachAxis(axes)[0][1];
  const log = {
    dt,
    samples: stretches.reduce((count, { position }) => count + position.length, 0),
    stretches: stretches.length,
    noise: result.noise,
    responses: result.responses,
    warnings: warnings.map((warning) => warning.slice(`${table.name}: `.length)),
    train: trainCommand(table.name, options),
  };
  return { ...common, log };
}

function trainCommand(path: string, { columns = [], dt }: LogOptions): string {
  const quote = (word: string): string => {
    if (process.platform === "win32") return /^[\w@%+=:./\\-]+$/.test(word) ? word : `"${word}"`;
    return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
  };
  const flags = [
    ...(dt === undefined ? [] : ["--dt", String(dt)]),
    ...columns.flatMap((flag) => ["--column", flag]),
  ];
  return ["ballplate", "train", path.replace(/^-/, "./-"), "--out", "gains.json", ...flags]
    .map(quote)
    .join(" ");
}

function columnLines(columns: ColumnSummary[]): string[] {
  const rows = columns.map(({ position, heading = "", least, most, name = "" }) => [
    String(position),
    heading.slice(0, 40),
    Number.isNaN(least) ? "no numbers" : `${significant(least, 4)} to ${significant(most, 4)}`,
    name,
  ]);
  return alignColumns([["Column", "Heading", "Values", "Read as"], ...rows]);
}

function responseLines(responses: BallResponse[], columns: ColumnSummary[]): string[] {
  const label = (name: string): string => {
    const column = columns.find((candidate) => candidate.name === name);
    return !column || column.heading === name
      ? name
      : `${name} (${column.heading || `column ${column.position}`})`;
  };
  if (responses.length === 0) return ["The unbroken stretches are too short to tell. Record for longer."];
  // On a circular path, every command goes with every axis. Another axis's matters only if it explains more.
  const explainsMore = ({ ball, heldOutFit }: BallResponse): boolean =>
    responses.every((other) => other.ball !== ball || other.heldOutFit <= heldOutFit);
  return responses
    .filter((response) => response.command === response.ball || (response.moves && explainsMore(response)))
    .map(({ command, ball, moves, gain, lag }) => {
      const [u, s] = [label(`u_${command}`), label(`s_${ball}`)];
      if (!moves) return `${u} does not visibly move ${s}, so train is likely to refuse, and will say why.`;
      return `${u} moves ${s} by ${significant(gain, 2)} m/s² per rad of tilt, ${milliseconds(lag)} later.`;
    });
}

function toLines({ rows, columns, guesses, problem, log }: Summary): string[] {
  const block = (heading: string, lines: string[]): string[] =>
    lines.length === 0 ? [] : ["", heading, ...lines.map((line) => `  ${line}`)];
  if (!log)
    return [...columnLines(columns), ...block(`The ${rows} rows cannot be trained on`, [problem ?? ""])];
  const { dt, samples, stretches } = log;
  const noise = Object.entries(log.noise).map(([axis, metres]) => `${millimetres(metres)} in ${axis}`);
  return [
    ...columnLines(columns),
    "",
    `Rate   ${significant(1 / dt)} samples a second (a step of ${significant(1000 * dt, 4)} ms)`,
    `Rows   ${rows}, which give ${samples} samples over ${(samples * dt).toFixed(1)} s`,
    `Gaps   ${stretches === 1 ? "none" : stretches - 1}`,
    ...(noise.length > 0 ? [`Noise  ${noise.join(", ")}`] : []),
    ...block("Response", responseLines(log.responses, columns)),
    ...block("Repairs", log.warnings),
    ...block("Guessed, so check these against the rig", guesses),
    ...block("To train", [log.train]),
  ];
}
