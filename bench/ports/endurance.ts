// Faults in real time on a fake of every port at once: `npm run bench:port-faults [MINUTES]`.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { formatGainsFile } from "../../host-trainer/files/gains-format.js";
import { train } from "../../host-trainer/learning/train.js";
import { parseLog } from "../../host-trainer/logs/parse.js";
import { blobId } from "../../host-trainer/procedures/flash.js";
import type { StatusReport } from "../../host-trainer/procedures/status-report.js";
import { recordOnSimulator } from "../../host-trainer/simulator/experiments.js";
import { encodeGains } from "../../shared/gains-blob.js";
import { Random } from "../../shared/random.js";
import { printTable } from "../table.js";
import { BenchFolder, hostModel, loopOf } from "./bench-folder.js";
import { PORT_KINDS, type PortKind } from "./bench-port.js";
import { PORT_FAULTS, tryFault } from "./faults.js";

const PRESET = "three-arm";
/** A fault strikes this long at most after the motors have come on: in homing, on the way to the path, or on it. */
const LATEST_STRIKE_MS = 12_000;
const FLASH_KILLS = 4;

const minutes = Number(process.argv.at(2) ?? 60);
const model = hostModel(PRESET);
const log = parseLog(await recordOnSimulator(model));
const gains = [10, 20].map((R) => train(log, { ...model.cost, R }).gains);
const ids = gains.map((set) => blobId(encodeGains(set)));

/** Kills a `flash` and its loop at about the time of the write. The rig must then have the old gains or the new. */
async function cutFlash(folder: BenchFolder, random: Random): Promise<string[]> {
  const before = ((await folder.succeed("status")) as StatusReport).stored;
  const flash = folder.start("flash", `${1 - ids.indexOf(String(before.gains))}.json`);
  await new Promise((resolve) =>
    flash.child.stderr
      ?.on("data", (text: string) => text.includes("Sending") && resolve(0))
      .on("end", resolve),
  );
  await sleep(random.uniform(0, 400));
  try {
    process.kill(loopOf(flash), "SIGKILL");
  } catch {
    // It had finished.
  }
  flash.child.kill("SIGKILL");
  await flash.done;
  const after = ((await folder.succeed("status")) as StatusReport).stored;
  return after.settings === before.settings && ids.includes(String(after.gains))
    ? []
    : ["something stored was lost"];
}

async function endure(kind: PortKind, seed: number): Promise<string[]> {
  const folder = await BenchFolder.open(kind, PRESET);
  const random = new Random(seed);
  folder.store(gains[0]);
  gains.forEach((set, i) => writeFileSync(join(folder.path, `${i}.json`), formatGainsFile(set)));
  await folder.succeed("status");
  const trials: [string, () => Promise<string[]>][] = Object.entries(PORT_FAULTS)
    .filter(([, fault]) => fault.kinds.includes(kind))
    .map(([name, fault]) => [name, () => tryFault(folder, fault, random.uniform(0, LATEST_STRIKE_MS))]);
  for (let i = 0; i < FLASH_KILLS; i++) trials.push(["kill -9 in a flash", () => cutFlash(folder, random)]);
  let [count, failures] = [0, 0];
  for (const end = performance.now() + 60_000 * minutes; performance.now() < end; count++) {
    const [name, trial] = trials[count % trials.length];
    const wrong = await trial().catch((error: unknown) => [String(error)]);
    for (const words of wrong) console.error(`${kind}, ${name}: ${words}`);
    if (wrong.length > 0) failures++;
  }
  const { rmsError } = (await folder.succeed("run", "circle", "--seconds", "10")) as { rmsError: number };
  await folder.close();
  if (failures > 0) process.exitCode = 1;
  return [kind, String(count), String(failures), `${(1000 * rmsError).toFixed(1)} mm`];
}

const rows = await Promise.all(PORT_KINDS.map((kind, i) => endure(kind, i + 1)));
printTable(
  `${minutes} minutes of faults on each port`,
  ["Port", "Faults", "Went wrong", "A circle afterwards"],
  rows,
);
