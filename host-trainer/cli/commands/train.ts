import { basename } from "node:path";
import { type Command, Option } from "commander";
import { MAX_HORIZON } from "../../../shared/gains.js";
import { FEELS } from "../../../shared/learning/feel.js";
import { eachAxis } from "../../axes.js";
import { settingsOfLog } from "../../diagnosis/run-file.js";
import { InputError } from "../../errors.js";
import { formatGainsFile, toGainsFile } from "../../files/gains-format.js";
import { checkOutputs, writeAllAtomic } from "../../text/write.js";
import {
  type LearnedWeights,
  type Order,
  trainFor,
  type Training,
  type TrainOptions,
} from "../../learning/train.js";
import { readLogsFor } from "../../logs/read.js";
import { predictedRun } from "../../report/prediction.js";
import { scoreRun } from "../../run.js";
import { CLI_CONTROLS } from "../controls.js";
import { amountIn, examples, numberIn } from "../arguments.js";
import { addCostFlags } from "../cost-options.js";
import { finishRegardless } from "../interrupt.js";
import { addLogFlags, type LogFlags, toLogOptions } from "../log-options.js";
import { beginStep, type OutputOptions, printNote, printResult } from "../output.js";
import { feelLines, predictionLines, trainingLines } from "../training-lines.js";

interface Flags extends Omit<TrainOptions, "order" | "discount">, LogFlags, OutputOptions {
  out: string;
  report?: string;
  order: "1" | "3";
  gamma?: number;
  verbose?: boolean;
}

export function define(command: Command): void {
  command
    .description("learn gains from one or more logs")
    .argument("<LOG...>", "logs of the same rig")
    .requiredOption("--out <FILE>", "where to write the gains")
    .option("--report <FILE>", "also write an HTML report")
    .option("--verbose", "also print the method, the settings and the gains")
    .option("--force", "write gains that the gate refused, marked as such")
    .addOption(
      new Option(
        "--method <NAME>",
        "auto takes the learner that suits the log; data assumes no physics; paper is the published recipe",
      )
        .choices(["auto", "data", "paper"])
        .default("auto"),
    )
    .addOption(
      new Option("--order <N>", "1 follows a setpoint; 3 looks ahead along the path")
        .choices(["1", "3"])
        .default("3"),
    )
    .option("--no-offset", "do not learn the constant that cancels an imbalance")
    .option("--gamma <G>", "the discount; not tuned if given", amountIn(0.01, 0.9999, "share"))
    .option(
      "--horizon <H>",
      "how many path samples to look ahead; not tuned if given",
      numberIn(1, MAX_HORIZON, "whole number"),
    )
    .option(
      "--beta <B>",
      "path sample i weighs B to the power i; not tuned if given",
      amountIn(0.01, 1, "share"),
    );
  const feel = new Option(
    "--feel <FEEL>",
    "softer for calmer motors, harder for closer tracking, in place of --Q and --R; normal is stiffer than their defaults",
  ).choices(FEELS);
  addCostFlags(command.addOption(feel))
    .option(
      "--limit <MAX_COMMAND>",
      "the largest command, in A, or rad on a servo rig",
      amountIn(1e-4, 1e4, "A or rad"),
    )
    .option("--half-width <METRES>", "from the plate's centre to its rim", amountIn(0.01, 1.5, "m"))
    .option(
      "--sensor-delay <SECONDS>",
      "on a servo rig, how old a position is when the controller gets it",
      amountIn(0, 0.5, "s"),
    );
  addLogFlags(command)
    .addHelpText(
      "after",
      "\nQ, R, the limit and the half width default to the log's # lines, and then to a guess that is printed.\n" +
        "With --order 1, --no-offset, --horizon or --beta, auto learns only plain gains.\n" +
        examples(
          "ballplate train log.csv --out gains.json --report report.html",
          "ballplate train log.csv --out gains.json --feel hard",
          "ballplate train beam.txt --out gains.json --dt 0.02 --column s_x=2:mm --column u_x=1:deg",
        ),
    )
    .action(run);
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const { out, report } = flags;
  const options: TrainOptions = { ...flags, order: Number(flags.order) as Order, discount: flags.gamma };
  if (flags.method !== "data" && flags.horizon !== undefined && flags.horizon < Number(flags.order)) {
    throw new InputError(
      "--horizon must be at least 3 to lay a parabola through the path. Raise it, or give --order 1.",
    );
  }
  checkOutputs(report === undefined ? [out] : [out, report], paths);
  const names = paths.map((path) => basename(path)).join(", ");
  beginStep(`Reading ${names}`);
  const log = readLogsFor(CLI_CONTROLS, paths, toLogOptions(flags));
  for (const warning of log.warnings) printNote(`warning: ${warning}`);

  beginStep("Checking the log");
  const training = trainFor(CLI_CONTROLS, log, {
    ...options,
    onAxis: (axis) => beginStep(`Learning axis ${axis}`),
  });
  for (const refusal of training.refusals) printNote(`warning: the gate refused these gains. ${refusal}`);
  for (const warning of training.warnings) printNote(`warning: ${warning}`);
  const settings = settingsOfLog(log.metadata);
  const files = [{ path: out, text: formatGainsFile(toGainsFile(training)) }];
  if (report !== undefined) {
    beginStep("Drawing the report");
    const { renderReport } = await import("../../report/report.js");
    const title = `Gains from ${names}`;
    files.push({
      path: report,
      text: renderReport({
        title,
        gains: training.gains,
        training,
        settings,
        warnings: log.warnings,
        controls: CLI_CONTROLS,
      }),
    });
  }
  finishRegardless();
  writeAllAtomic(files);

  const refused = training.refusals.length > 0;
  const warnings = [...log.warnings, ...training.warnings];
  printResult(flags, { out, report, ...summarise(training), warnings }, [
    ...(refused ? ["The gate refused these gains. They may drop the ball."] : []),
    ...predictionLines(training),
    ...feelLines(training, options),
    "",
    `Wrote the gains to ${out}${refused ? ", marked as refused" : ""}.`,
    ...(report === undefined ? [] : [`Wrote the report to ${report}.`]),
    "",
    ...trainingLines(training, flags.verbose, settings),
  ]);
}

/** Each weight's final value and its history by name, and by what share of their size all changed in each iteration. */
function convergenceOf({ law, names, weights }: LearnedWeights): object {
  const byName = (value: (i: number) => unknown): object =>
    Object.fromEntries(names.map((name, i) => [name, value(i)]));
  const iterations = weights.length - 1;
  const change = weights
    .slice(1)
    .map((row, k) => Math.hypot(...row.map((weight, i) => weight - weights[k][i])) / Math.hypot(...row));
  return {
    law,
    iterations,
    weights: byName((i) => weights[iterations][i]),
    change,
    history: byName((i) => weights.map((row) => row[i])),
  };
}

/** The training without its trial run. */
function summarise(training: Training): object {
  const { axes, ...rest } = training;
  const run = predictedRun(training);
  const { rmsError, maxError } = scoreRun(run);
  const entries = eachAxis(axes).map(([name, { weights, qFunction, ...axis }]) => {
    const learning = { iterations: weights.length - 1, qFunction: convergenceOf(qFunction) };
    return [name, { ...axis, ...learning, trace: undefined }] as const;
  });
  return {
    predicted: { rmsError, maxError, failure: run.failure },
    ...rest,
    axes: Object.fromEntries(entries),
  };
}
