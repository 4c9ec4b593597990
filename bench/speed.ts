// Time and peak memory of the whole `ballplate train` process: part of `npm run bench`.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packageRoot } from "../host-trainer/files/package.js";
import { tabulate } from "../host-trainer/learning/numerics/vectors.js";
import { recordOnSimulator } from "../host-trainer/simulator/experiments.js";
import { PRESETS } from "../host-trainer/simulator/presets.js";
import { printTable } from "./table.js";

const RUNS = 5;
const PROGRAM = join(packageRoot(), "dist/host-trainer/cli/main.js");
/** Makes the last line of a process's output its peak memory in KB. */
const PRINT_PEAK =
  'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS))';

function measure(folder: string, method: string): string[] {
  const args = [
    "--import",
    PRINT_PEAK,
    PROGRAM,
    "train",
    "log.csv",
    "--out",
    "gains.json",
    "--force",
    "--method",
    method,
  ];
  const runs = tabulate(RUNS, () => {
    const start = performance.now();
    const output = execFileSync(process.execPath, args, { cwd: folder, encoding: "utf8", stdio: "pipe" });
    return {
      seconds: (performance.now() - start) / 1000,
      peak: Number(output.trim().split("\n").at(-1)) / 1024,
    };
  }).sort((a, b) => a.seconds - b.seconds);
  return [
    `${runs[RUNS >> 1].seconds.toFixed(2)} s`,
    `${Math.round(Math.max(...runs.map(({ peak }) => peak)))} MB`,
  ];
}

const folder = mkdtempSync(join(tmpdir(), "ballplate-"));
try {
  const rows: string[][] = [];
  for (const [preset, count] of [
    ["lab", 1200],
    ["lab", 12_000],
    ["servo", 1200],
    ["servo", 12_000],
  ] as const) {
    writeFileSync(join(folder, "log.csv"), await recordOnSimulator(PRESETS[preset], { seconds: count / 25 }));
    const methods = preset === "lab" ? ["paper", "data", "auto"] : ["data", "auto"];
    rows.push(...methods.map((method) => [preset, String(count), method, ...measure(folder, method)]));
  }
  printTable(
    `Training two axes, median of ${RUNS} runs`,
    ["Rig", "Rows", "Method", "Time", "Peak memory"],
    rows,
  );
} finally {
  rmSync(folder, { recursive: true });
}
