// Times the Pico image in rp2040js while it tracks: `npm run bench:pico [-- PRESET:CAMERA [STEP_MS [IMAGE]]]`.
import { train } from "../host-trainer/learning/train.js";
import { RigLink } from "../host-trainer/link/rig-link.js";
import { parseLog } from "../host-trainer/logs/parse.js";
import { centreBall } from "../host-trainer/procedures/wait.js";
import { type Run, scoreRun } from "../host-trainer/run.js";
import { recordOnSimulator } from "../host-trainer/simulator/experiments.js";
import { SimulatedRig } from "../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../host-trainer/simulator/transport.js";
import { encodeGains } from "../shared/gains-blob.js";
import { isMixed } from "../shared/parts.js";
import { timeBareStep } from "./emulator/bare-step.js";
import { withChoice } from "./emulator/choice.js";
import { PicoRig } from "./emulator/pico-rig.js";
import { Profile } from "./emulator/profile.js";
import { withRichestLaw } from "./emulator/richest-law.js";
import { lastDrivenTicks, longest, type Tick, watchTicks } from "./emulator/ticks.js";
import { dragTarget, storeRestartAndTrack, TRACKING_SECONDS } from "./emulator/tracking.js";
import { printTable } from "./table.js";

const kilobytes = (bytes: number): string => `${Math.floor(bytes / 1024)} KB`;
const milliseconds = (time: number): string => `${time.toFixed(2)} ms`;
const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const millimetres = (run: Run): string => `${(1000 * scoreRun(run).rmsError).toFixed(2)} mm`;
const latenciesOf = (ticks: Tick[]): number[] =>
  ticks.flatMap(({ latency }) => latency ?? []).sort((a, b) => a - b);

/** Steppers are written to in every tick. The ticks with a control step are those of the phase that takes longest. */
function controlSteps(ticks: Tick[], stepMs: number): Tick[] {
  const phaseOf = ({ start }: Tick): number => Math.round(start - ticks[0].start) % stepMs;
  const totals = Array<number>(stepMs).fill(0);
  for (const tick of ticks) totals[phaseOf(tick)] += tick.latency ?? 0;
  const phase = totals.indexOf(Math.max(...totals));
  return ticks.filter((tick) => phaseOf(tick) === phase);
}

function stepperRows({ steppers }: PicoRig): string[][] {
  if (steppers.length === 0) return [];
  const times = (["high", "low", "setup", "hold"] as const).map((name) =>
    Math.min(...steppers.map(({ shortest }) => shortest[name])).toFixed(1),
  );
  return [
    ["Step pulses", String(steppers.reduce((sum, { pulses }) => sum + pulses, 0))],
    ["Shortest STEP high and low, DIR set-up and hold", `${times.join(", ")} µs`],
  ];
}

await withChoice(async ({ model, title, image, folder }) => {
  const stepMs = model.settings["loop.stepMs"];
  const path = isMixed(model.settings) ? "circle" : "rectangle";
  const gains = withRichestLaw(train(parseLog(await recordOnSimulator(model)), model.cost).gains);
  const node = new SimulatedRig(model);
  const inNode = await storeRestartAndTrack(
    simulatedTransport(node),
    () => node.restart(),
    model,
    gains,
    path,
  );

  const rig = new PicoRig(image, model);
  const { pico } = rig;
  const all = watchTicks(rig);
  const profile = new Profile(pico, () => rig.hardware.powered);
  const onPico = await storeRestartAndTrack(rig.transport, () => pico.powerCycle(), model, gains, path);
  if (onPico.failure) throw new Error(onPico.failure);
  const tracked = all.length;
  const tracking = lastDrivenTicks(all, TRACKING_SECONDS);
  const [first, last] = [tracking[0], tracking[tracking.length - 1]];
  const busy = (last.busyBefore - first.busyBefore) / (last.start - first.start);
  const latencies = latenciesOf(controlSteps(tracking, stepMs));
  const median = latencies[latencies.length >> 1];
  const link = await RigLink.open(rig.transport);
  const storing = longest(all);
  const beforeDragging = all.length;
  await dragTarget(link, model.settings);
  const dragged = all.slice(beforeDragging).filter((tick) => tick.powered);
  const { missedSteps } = await link.status();
  const afterDragging = all.length;
  if (!model.settings["plate.rim"]) {
    // With no rim, gains are swapped while the ball is held.
    await centreBall(link, model.settings, 1);
    await link.trying(() => link.tryOut("gains", encodeGains(gains)));
  }
  // The last of these may hold the write that turns the motors off.
  const powered = all.slice(0, tracked).filter((tick) => tick.powered);
  const held = all.slice(afterDragging).filter((tick) => tick.powered);
  const bare = timeBareStep(folder, pico.chip.clkSys);
  const against = (ours: number, inC: number): string =>
    `${(ours / inC).toFixed(0)} times its ${inC.toFixed(3)} ms`;
  const dearest = profile.inFlash.slice(0, 4).map(([name, share]) => `${name} ${percent(share)}`);

  printTable(
    `${title}, ${TRACKING_SECONDS} s of the richest law at ${pico.chip.clkSys / 1e6} MHz`,
    ["Measure", "Value"],
    [
      ["Step to motor write, median", milliseconds(median)],
      ["Step to motor write, worst on the path", milliseconds(Math.max(...latenciesOf(tracking)))],
      [
        "Step to motor write, worst with the motors on",
        milliseconds(Math.max(...latenciesOf(powered.slice(0, -1)))),
      ],
      ["Busy", percent(busy)],
      ["Against a bare step in C, to the motor write", against(median, bare.toWrite)],
      ["Against a bare step in C, in all", against(busy * stepMs, bare.whole)],
      ["Longest tick on the path", milliseconds(longest(tracking))],
      ["Longest tick with the motors on", milliseconds(longest(powered))],
      ["Longest tick while a target is dragged", milliseconds(longest(dragged))],
      ...(held.length > 0 ? [["Longest tick in a trial of gains", milliseconds(longest(held))]] : []),
      ["Longest tick in storing settings and gains", milliseconds(storing)],
      ["Missed steps", String(missedSteps)],
      [
        "Collections with the motors on",
        String([...powered, ...dragged].reduce((sum, tick) => sum + tick.collections, 0)),
      ],
      ["Encoder counts lost", String(rig.miscounts)],
      ["Busy time spent waiting for the flash", percent(profile.waiting)],
      ["Dearest code in the flash", dearest.join(", ")],
      ["Cost", `${scoreRun(onPico).cost.toFixed(1)}, and ${scoreRun(inNode).cost.toFixed(1)} in Node.js`],
      ["RMS error", `${millimetres(onPico)}, and ${millimetres(inNode)} in Node.js`],
      ...stepperRows(rig),
      ["Flash", kilobytes(pico.imageBytes)],
      ["RAM never used", kilobytes(pico.unusedRam)],
    ],
  );
});
