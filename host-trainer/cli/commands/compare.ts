import type { Command } from "commander";
import { judgeClaims } from "../../comparison/claims.js";
import { compare, EXPERIMENTS } from "../../comparison/compare.js";
import { renderComparison, RESULT_HEADINGS, resultRow } from "../../comparison/report.js";
import { errorTable, verdictSentences } from "../../comparison/verdict.js";
import { checkOutputs, writeAtomic } from "../../text/write.js";
import { examples, numberIn } from "../arguments.js";
import { finishRegardless } from "../interrupt.js";
import { alignColumns, beginStep, type OutputOptions, printResult } from "../output.js";

export function define(command: Command): void {
  command
    .description(
      "run the paper's experiments on the simulated 1 m rig, with auto, data and a tuned PID added",
    )
    .option("--report <FILE>", "where to write the HTML report", "comparison.html")
    .option("--repetitions <N>", "how many logs to learn from and run", numberIn(2, 50, "whole number"), 10)
    .option("--verbose", "also print each experiment's errors and costs")
    .addHelpText("after", examples("ballplate compare --repetitions 4 --report comparison.html"))
    .action(run);
}

async function run(
  flags: OutputOptions & { report: string; repetitions: number; verbose?: boolean },
): Promise<void> {
  const { report, repetitions } = flags;
  checkOutputs([report], []);
  const comparison = await compare(repetitions, beginStep);
  const claims = judgeClaims(comparison);
  const page = renderComparison(comparison, claims);
  finishRegardless();
  writeAtomic(report, page);

  const results = comparison.entries.map(({ experiment, contender, costs }) => ({
    experiment,
    contender,
    costs,
  }));
  const verdict = verdictSentences(comparison, claims);
  const experiments = Object.entries(EXPERIMENTS).flatMap(([name, { title }]) => {
    const rows = comparison.entries.filter(({ experiment }) => experiment === name).map(resultRow);
    return ["", title, ...alignColumns([RESULT_HEADINGS, ...rows]).map((line) => `  ${line}`)];
  });
  printResult(flags, { verdict: verdict.join(" "), report, repetitions, results, claims }, [
    ...verdict,
    "",
    ...alignColumns(errorTable(comparison)),
    "",
    'In the paper\'s claims, "learned" is its own recipe, and order 3 looks ahead along the path.',
    ...claims.map(
      ({ claim, borneOut, evidence }) =>
        `  ${borneOut ? "Borne out" : "NOT borne out"}: ${claim}${flags.verbose ? ` (${evidence})` : ""}.`,
    ),
    "",
    `Wrote the report to ${report}.`,
    ...(flags.verbose ? experiments : []),
  ]);
}
