import { gainsMatch } from "../../shared/gains-match.js";
import { AXES, fullGainsOf, type Gains, steeredAxes } from "../../shared/gains.js";
import { isServoRig, SETTING_KEYS, SETTINGS, type Settings, settingsFrom } from "../../shared/settings.js";
import { action, ifOffered, option } from "../controls.js";
import { RigError } from "../errors.js";
import { asStored } from "../files/float.js";
import { sum } from "../learning/numerics/vectors.js";
import type { RigLink } from "../link/rig-link.js";
import type { RetrainListener } from "./retrain-events.js";

const mismatch = (text: string): RigError => new RigError(text, { code: "mismatch" });

/**
 * Says on which axis gains have the wrong sign, if they have. Setup makes a positive command roll the ball toward
 * positive positions, so stable gains push against them.
 */
export function signProblem(gains: Gains, name: string): string | undefined {
  const axis = AXES.find((axis) => {
    const [plain, full] = [gains.axes[axis], fullGainsOf(gains, axis)];
    // The full law's gains on the path add up to the opposite of those on the position.
    return (plain !== undefined && plain.state[0] <= 0) || (full !== undefined && sum(full.path) >= 0);
  });
  return (
    axis &&
    `${name} push the ball off this rig along ${axis}: they are for a motor that turns the other way. ` +
      `${action("retrain")}${ifOffered(`, or train again with a minus in the SCALE of ${option("columns", `s_${axis}=SOURCE:SCALE`)}`)}.`
  );
}

/** Throws unless the gains were made for this rig's motors, step and signs. `name` stands for them in the message. */
export function checkGainsMatch(gains: Gains, settings: Settings, name: string): void {
  const match = gainsMatch(gains, settings);
  if (match === "ok") {
    const problem = signProblem(gains, name);
    if (problem) throw mismatch(problem);
    return;
  }
  const [theirs, ours] = isServoRig(settings)
    ? ["current-driven motors", "servos"]
    : ["servos", "current-driven motors"];
  const stepMs = Math.round(1000 * gains.dt);
  throw mismatch(
    match === "wrong-actuator"
      ? `${name} are for ${theirs}, and this rig has ${ours}. To learn its own, ${action("retrain")}.`
      : `${name} are for a step of ${stepMs} ms, and this rig's is ${settings["loop.stepMs"]} ms. ` +
          `${action("retrain")}, or flash a rig file whose loop.stepMs is ${stepMs}.`,
  );
}

/** Gains as this rig's firmware can take them. The first firmware gets the plain ones, and an event says so. */
export function gainsForFirmware(link: RigLink, gains: Gains, onEvent?: RetrainListener): Gains {
  if (link.can.fullLaw || !AXES.some((axis) => fullGainsOf(gains, axis))) return gains;
  if (!steeredAxes(gains).every((axis) => gains.axes[axis])) {
    throw new RigError(
      `These gains have only the full law, which this rig's firmware cannot run. ${action("firmware")}.`,
      { code: "old-firmware" },
    );
  }
  onEvent?.({ code: "plain-gains-only" });
  return { dt: gains.dt, axes: gains.axes };
}

export function withoutCalibration(settings: Settings): Settings {
  return settingsFrom((key, { role, initial }) => (role === "measured" ? initial : settings[key]));
}

/** A rig file's settings with the rig's calibration, unless the file has its own or needs a new one. */
export async function withCalibration(link: RigLink, given: Settings, name: string): Promise<Settings> {
  if (given["calibration.stage"] === "done") return given;
  const stored = await link.settings();
  const changed = SETTING_KEYS.find(
    (key) => SETTINGS[key].role === "hardware" && asStored(given[key]) !== stored[key],
  );
  if (changed) {
    throw mismatch(`${name} changes ${changed}, which needs a new calibration. ${action("setup", name)}.`);
  }
  return settingsFrom((key, { role }) => (role === "measured" ? stored : given)[key]);
}
