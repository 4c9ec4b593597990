// Times the Pico image in rp2040js while it tracks: `npm run bench:pico [-- CAMERA [STEP_MS [IMAGE]]]`.
import { train } from "../host-trainer/learning/train.js";
import { RigLink } from "../host-trainer/link/rig-link.js";
import { parseLog } from "../host-trainer/logs/parse.js";
import { scoreRun } from "../host-trainer/run.js";
import { recordOnSimulator } from "../host-trainer/simulator/experiments.js";
import { PRESETS } from "../host-trainer/simulator/presets.js";
import { SimulatedRig } from "../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../host-trainer/simulator/transport.js";
import { runMcconfig, withSources } from "../host-trainer/toolchain/build.js";
import { sdkEnvironment } from "../host-trainer/toolchain/sdk.js";
import { SETTINGS } from "../shared/settings.js";
import { PicoRig } from "./emulator/pico-rig.js";
import { type Pico, RAM_START } from "./emulator/pico.js";
import { storeRestartAndTrack, TRACKING_SECONDS } from "./emulator/tracking.js";
import { printTable } from "./table.js";

const [camera = "text", stepMs = "40"] = process.argv.slice(2);

/** One tick of the firmware, in ms. */
interface Tick {
  start: number;
  /** From when the tick was due to its last PWM write, if it has one. */
  latency?: number;
  busyBefore: number;
  collections: number;
}

function watchTicks(pico: Pico): Tick[] {
  const ticks: Tick[] = [{ start: 0, busyBefore: 0, collections: 0 }];
  const latest = (): Tick => ticks[ticks.length - 1];
  let asleep = false;
  pico.hook("xs_clock_sleep", () => void (asleep = true));
  pico.hook("xs_clock_now", () => {
    // A tick is due on a whole millisecond.
    const start = pico.time - (pico.uptime % 1);
    if (asleep) ticks.push({ start, busyBefore: pico.busyNs / 1e6, collections: 0 });
    asleep = false;
  });
  pico.hook("xs_pwm_write", () => void (latest().latency = pico.time - latest().start));
  pico.hook("fxCollect", () => void (latest().collections += 1));
  return ticks;
}

async function measure(image: string): Promise<void> {
  const kind = SETTINGS["camera.kind"].choices.find((choice) => choice === camera);
  if (!kind) throw new Error(`The camera must be one of ${SETTINGS["camera.kind"].choices.join(", ")}.`);
  const model = {
    ...PRESETS.lab,
    settings: { ...PRESETS.lab.settings, "camera.kind": kind, "loop.stepMs": Number(stepMs) },
  };
  const { gains } = train(parseLog(await recordOnSimulator(model)), model.cost);
  const node = new SimulatedRig(model);
  const inNode = await storeRestartAndTrack(simulatedTransport(node), () => node.restart(), model, gains);

  const rig = new PicoRig(image, model);
  const { pico } = rig;
  const all = watchTicks(pico);
  const onPico = await storeRestartAndTrack(rig.transport, () => pico.powerCycle(), model, gains);
  if (onPico.failure) throw new Error(onPico.failure);
  // The last write to the motors is the one that turns them off.
  const stopped = all.findLastIndex(({ latency }) => latency !== undefined);
  const ticks = all
    .slice(0, stopped)
    .filter(({ start }) => start > all[stopped].start - 1000 * TRACKING_SECONDS);
  const [first, last] = [ticks[0], ticks[ticks.length - 1]];
  const latencies = ticks.flatMap(({ latency }) => latency ?? []).sort((a, b) => a - b);
  const { missedSteps } = await (await RigLink.open(rig.transport)).status();
  const kilobytes = (bytes: number): string => `${Math.round(bytes / 1024)} KB`;

  printTable(
    `Emulated Pico, ${camera} camera, ${latencies.length} steps of ${stepMs} ms, ${gains.law?.x?.command.length ?? "no"} filters`,
    ["Measure", "Value"],
    [
      ["Step to motor write, median", `${latencies[latencies.length >> 1].toFixed(2)} ms`],
      ["Step to motor write, worst", `${Math.max(...latencies).toFixed(2)} ms`],
      ["Busy", `${((100 * (last.busyBefore - first.busyBefore)) / (last.start - first.start)).toFixed(1)}%`],
      ["Missed steps", String(missedSteps)],
      ["Garbage collections", String(ticks.reduce((sum, { collections }) => sum + collections, 0))],
      ["Cost", `${scoreRun(onPico).cost.toFixed(1)}, and ${scoreRun(inNode).cost.toFixed(1)} in Node.js`],
      ["Flash", kilobytes(pico.imageBytes)],
      ["RAM, static and heap", kilobytes(pico.chip.readUint32(pico.addressOf("heap_end.0")) - RAM_START)],
    ],
  );
}

await withSources(async (folder) => {
  await measure(process.argv.at(4) ?? (await runMcconfig("pico", folder, sdkEnvironment())));
});
