import type { Command } from "commander";
import { judgeClaims } from "../comparison/claims.js";
import { compare, EXPERIMENTS } from "../comparison/compare.js";
import { renderComparison, RESULT_HEADINGS, resultRow } from "../comparison/report.js";
import { checkOutputs, writeAtomic } from "../files/write.js";
import { examples, numberIn } from "./arguments.js";
import { alignColumns, type OutputOptions, printNote, printResult } from "./output.js";

export function define(command: Command): void {
  command
    .description(
      "run the paper's experiments on the simulated 1 m rig, with auto, data and a tuned PID added",
    )
    .option("--report <FILE>", "where to write the HTML report", "comparison.html")
    .option("--repetitions <N>", "how many logs to learn from and run", numberIn(2, 50, "whole number"), 10)
    .addHelpText("after", examples("ballplate compare --repetitions 4 --report comparison.html"))
    .action(run);
}

async function run(flags: OutputOptions & { report: string; repetitions: number }): Promise<void> {
  const { report, repetitions } = flags;
  checkOutputs([report], []);
  const comparison = await compare(repetitions, (index) =>
    printNote(`Learning from log ${index + 1} of ${repetitions}.`),
  );
  const claims = judgeClaims(comparison);
  writeAtomic(report, renderComparison(comparison, claims));

  const results = comparison.entries.map(({ experiment, contender, costs }) => ({
    experiment,
    contender,
    costs,
  }));
  printResult(flags, { report, repetitions, results, claims }, [
    ...Object.entries(EXPERIMENTS).flatMap(([name, { title }]) => {
      const rows = comparison.entries.filter(({ experiment }) => experiment === name).map(resultRow);
      return [title, ...alignColumns([RESULT_HEADINGS, ...rows]).map((line) => `  ${line}`), ""];
    }),
    ...claims.map(
      ({ claim, borneOut, evidence }) =>
        `${borneOut ? "Borne out" : "NOT borne out"}: ${claim} (${evidence}).`,
    ),
    `Wrote the report to ${report}.`,
  ]);
}
