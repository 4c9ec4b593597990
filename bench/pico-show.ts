// Has the Pico image play a full show in rp2040js: `npm run bench:pico-show`, with the arguments of `bench:pico`.
import { train } from "../host-trainer/learning/train.js";
import { parseLog } from "../host-trainer/logs/parse.js";
import { recordOnSimulator } from "../host-trainer/simulator/experiments.js";
import { sensorKind } from "../shared/parts.js";
import { withChoice } from "./emulator/choice.js";
import { PicoRig } from "./emulator/pico-rig.js";
import { withRichestLaw } from "./emulator/richest-law.js";
import { performUnattended } from "./emulator/show.js";
import { longest, watchTicks } from "./emulator/ticks.js";
import { printTable } from "./table.js";

const LEAST_FREE_BYTES = 16 << 10;

await withChoice(async ({ model, title, image }) => {
  // A panel takes two of the Pico's three analog pins.
  const joystick = sensorKind(model.settings) !== "touch" && {
    "panel.joystickXPin": 26,
    "panel.joystickYPin": 27,
  };
  const gains = withRichestLaw(train(parseLog(await recordOnSimulator(model)), model.cost).gains);
  const rig = new PicoRig(image, { ...model, settings: { ...model.settings, ...joystick } });
  const ticks = watchTicks(rig);
  const { storingSeconds, playedSeconds, worstMiss, status } = await performUnattended(rig, gains);
  // The tick that starts the board ends by turning the motors on.
  const powered = ticks.filter((tick, i) => tick.powered && ticks.at(i - 1)?.powered);
  const { unusedRam, resets } = rig.pico;
  printTable(
    title,
    ["Measure", "Value"],
    [
      ["Storing the largest show", `${storingSeconds.toFixed(1)} s`],
      ["Played with no host", `${playedSeconds.toFixed(0)} s`],
      [
        "Then",
        `${status.activity ?? status.mode}, step ${(status.playing?.step ?? NaN) + 1}, fault ${status.fault}`,
      ],
      ["Furthest that the ball passed from a drawing's point", `${(1000 * worstMiss).toFixed(1)} mm`],
      ["Longest tick with the motors on", `${longest(powered).toFixed(2)} ms`],
      ["Collections with the motors on", String(powered.reduce((sum, tick) => sum + tick.collections, 0))],
      ["Missed steps", String(status.missedSteps)],
      ["RAM never used", `${Math.floor(unusedRam / 1024)} KB`],
    ],
  );
  if (!status.playing || status.missedSteps + resets > 0 || unusedRam < LEAST_FREE_BYTES)
    process.exitCode = 1;
});
