// Tells the user of a camera or a frame that sways.
import { isServoRig, type Settings } from "../../../shared/settings.js";
import { type Sample, stepsBetween } from "../../link/telemetry.js";
import { shareThread } from "../../turns.js";
import { ArmModel } from "./arms/arm-model.js";
import { MissSpectrum } from "./arms/miss-spectrum.js";
import { STEP } from "./arms/session.js";
import type { Guide } from "./guide.js";

/** With longer steps, a sway cannot be told from the ball's own motion. */
const LONGEST_STEP_MS = 60;
/** A gimbal's axis counts as an arm whose whole travel is this tilt. */
const TRAVEL_RAD = 0.2;

/** Says nothing if there is no frequency. */
export function warnOfSway(guide: Guide, settings: Settings, hertz: number | undefined): void {
  if (hertz) guide.onEvent?.({ code: "sway", sensor: settings["sensor.kind"], hertz });
}

/** The frequency at which the picture rings, if any, in stretches of a shaken gimbal with its ball clear of the rim. */
export async function swayHertzIn(
  stretches: readonly Sample[][],
  settings: Settings,
): Promise<number | undefined> {
  if (settings["loop.stepMs"] > LONGEST_STEP_MS) return undefined;
  const model = new ArmModel([0, 0], settings);
  const spectrum = new MissSpectrum();
  let [modelTime, sampleTime] = [0, 0];
  for (const samples of stretches) {
    model.restart([samples[0].axes[0].position, samples[0].axes[1].position]);
    for (let k = 1; k < samples.length; k++) {
      await shareThread();
      const places = samples[k - 1].axes.map(
        ({ command, angle }) => (isServoRig(settings) ? command : angle) / TRAVEL_RAD,
      );
      sampleTime += (stepsBetween(samples[k - 1], samples[k]) * settings["loop.stepMs"]) / 1000;
      for (; modelTime < sampleTime - STEP / 100; modelTime += STEP)
        model.advance(places, spectrum.unrest, "free");
      const [x, y] = samples[k].axes;
      spectrum.add(
        model.correct([x.position, y.position], modelTime - sampleTime, spectrum.unrest),
        sampleTime,
        true,
      );
    }
  }
  return spectrum.resonanceHertz;
}
