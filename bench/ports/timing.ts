// How punctual the loop is while the live page is open and gains are being learned: `npm run bench:loop [PORT...]`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chromium, type Page } from "playwright-core";
import { pollUntil } from "../../host-trainer/node/poll.js";
import { recordOnSimulator } from "../../host-trainer/simulator/experiments.js";
import { findChromium } from "../chromium.js";
import { printTable } from "../table.js";
import { BenchFolder, hostModel, loopOf } from "./bench-folder.js";
import { PORT_KINDS, type PortKind } from "./bench-port.js";

const PRESET = "three-arm";
const TARGETS = Object.freeze({ onTime: 0.99, cpuShare: 0.1 });
const LEARNING_LIMIT_MS = 600_000;

/** A timer in a process that does nothing else. When its input ends, it prints how late it was each time, in ms. */
const BARE_TIMER = `
const late = [];
let due = performance.now();
(function wait() {
  setTimeout(() => (late.push(performance.now() - due), wait()), (due += 40) - performance.now());
})();
process.stdin.resume().on("end", () => process.stdout.write(late.join(), () => process.exit()));`;

function cpuSecondsOf(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;

/** Presses Learn, and meanwhile keeps another command training without a pause. */
async function learn(page: Page, folder: BenchFolder): Promise<void> {
  const state = { learning: true };
  async function trainOn(): Promise<void> {
    while (state.learning) await folder.startPlain("train", "log.csv", "--out", "other.json").done;
  }
  const training = trainOn();
  try {
    await page.click("#retrain");
    await page.getByText(/^Learned\./).waitFor({ timeout: LEARNING_LIMIT_MS });
  } finally {
    state.learning = false;
    await training;
  }
}

async function measure(kind: PortKind, page: Page, log: string): Promise<string[]> {
  const folder = await BenchFolder.open(kind, PRESET);
  try {
    folder.store();
    writeFileSync(join(folder.path, "log.csv"), log);
    const monitor = folder.start("monitor", "--listen", "0");
    await pollUntil(() => monitor.printed.stdout.includes("http"), 60_000);
    await page.goto(/http\S+/.exec(monitor.printed.stdout)?.[0] ?? "");
    const loop = loopOf(monitor);
    const bare = spawn(process.execPath, ["-e", BARE_TIMER]);
    const before = { atMs: performance.now(), cpu: cpuSecondsOf(loop) };
    await learn(page, folder);
    const cpuShare = (1000 * (cpuSecondsOf(loop) - before.cpu)) / (performance.now() - before.atMs);
    const [late, steps, worst = 0] =
      (await page.innerText("#late")).replace("none", "0").match(/\d+/g)?.map(Number) ?? [];
    let printed = "";
    bare.stdout.on("data", (text: Buffer) => (printed += text.toString()));
    bare.stdin.end();
    await once(bare, "close");
    const bareLate = printed.split(",").map(Number);
    const onTime = 1 - late / steps;
    if (!(onTime >= TARGETS.onTime && cpuShare < TARGETS.cpuShare)) process.exitCode = 1;
    const bareOnTime = bareLate.filter((ms) => ms <= 2).length / bareLate.length;
    return [
      kind,
      String(steps),
      percent(onTime),
      late ? `${worst} ms` : "under 2 ms",
      percent(cpuShare),
      percent(bareOnTime),
      `${Math.round(Math.max(...bareLate))} ms`,
    ];
  } finally {
    await folder.close();
  }
}

const named = process.argv.slice(2);
const log = await recordOnSimulator(hostModel(PRESET));
const browser = await chromium.launch({
  executablePath: findChromium(),
  args: ["--disable-gpu", "--disable-background-networking"],
});
const rows: string[][] = [];
for (const kind of PORT_KINDS.filter((each) => named.length === 0 || named.includes(each))) {
  const page = await browser.newPage();
  rows.push(await measure(kind, page, log));
  await page.close();
}
await browser.close();
printTable(
  "Steps that start within 2 ms of their time",
  ["Port", "Steps", "On time", "Latest", "Of a core", "Bare timer on time", "Its latest"],
  rows,
);
