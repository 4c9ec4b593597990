import { type Gains, isServoAxis } from "./gains.js";
import { isServoRig, type Settings } from "./settings.js";

/** Whether gains were made for this rig's step and actuator. */
export function gainsFit(gains: Gains, settings: Settings): "ok" | "wrong-step" | "wrong-actuator" {
  if (Object.values(gains.axes).some((axis) => isServoAxis(axis) !== isServoRig(settings)))
    return "wrong-actuator";
  return Math.round(gains.dt * 1000) === settings["loop.stepMs"] ? "ok" : "wrong-step";
}
