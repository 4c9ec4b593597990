import { type Gains, servoFlags } from "./gains.js";
import { isServoRig, type Settings } from "./settings.js";

/** Whether gains were made for this rig's step and actuator. */
export function gainsMatch(gains: Gains, settings: Settings): "ok" | "wrong-step" | "wrong-actuator" {
  if (servoFlags(gains).includes(!isServoRig(settings))) return "wrong-actuator";
  return Math.round(gains.dt * 1000) === settings["loop.stepMs"] ? "ok" : "wrong-step";
}
