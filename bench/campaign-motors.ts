import { GENTLE } from "../firmware/control/states.js";
import type { SimulatedRig } from "../host-trainer/simulator/simulated-rig.js";
import { isServoRig, type Settings } from "../shared/settings.js";

export const MOTOR_FAULTS = ["Jam", "Lost encoder"] as const;
export type MotorFault = (typeof MOTOR_FAULTS)[number];

/** In ms: for how long a stalled or blind motor may get more than `GENTLE`. */
export const LONGEST_STRAIN = 1000;
/** The rig holds its limit as a 32-bit float. */
export const ROUNDING = 1e-6;
const TICK = 10;

export function motorFaultsOf(settings: Settings): readonly MotorFault[] {
  return isServoRig(settings) ? ["Jam"] : MOTOR_FAULTS;
}

function setFault({ hardware }: SimulatedRig, fault: MotorFault, axis: number, on: boolean): void {
  const { arms, axes } = hardware.physics;
  if (fault === "Lost encoder") hardware.encoderUnplugged[axis] = on;
  else (arms ?? axes)[axis].jammed = on;
}

/**
 * Jams an axis or an arm, or unplugs an encoder, until the motors are off or its time is up. It is mended with
 * the motors off. Returns the ms in all for which that motor's driver gave more than `GENTLE` of `limits.current`.
 */
export function suffer(rig: SimulatedRig, fault: MotorFault, axis: number, milliseconds: number): number {
  const { physics, model } = rig.hardware;
  const most = isServoRig(model.settings) ? Infinity : (GENTLE + ROUNDING) * model.settings["limits.current"];
  let strain = 0;
  setFault(rig, fault, axis, true);
  for (let left = milliseconds; left > 0 && rig.supervisor.powered; left -= TICK) {
    rig.advance(TICK);
    if (Math.abs(physics.axes[axis].input ?? 0) > most) strain += TICK;
  }
  rig.supervisor.stop();
  setFault(rig, fault, axis, false);
  rig.advance(TICK);
  return strain;
}
