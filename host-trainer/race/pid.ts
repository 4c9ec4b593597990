import { AXES } from "../../shared/gains.js";
import { commandLimit } from "../../shared/mixing.js";
import { clamp } from "../../shared/numbers.js";
import { isServoRig, type Settings } from "../../shared/settings.js";
import { rateSteps, tiltGains } from "../../shared/tilt-gains.js";
import type { Observation, UserController } from "../procedures/drive.js";

/** The tilt in rad for each m of error, each m·s of its integral, and each m/s of its rate. */
export type PidGains = readonly [proportional: number, integral: number, derivative: number];

/** A current-driven plate is asked for at most this share of the angle at which it trips. */
const ANGLE_SHARE = 0.7;

/** Turns a wanted tilt into a current, with the gains that the firmware holds an angle with. */
function angleLoop(settings: Settings, i: number): (tilt: number, now: Observation) => number {
  const dt = settings["loop.stepMs"] / 1000;
  const gains = tiltGains(settings, AXES[i]);
  const steps = rateSteps(gains, dt);
  const angles: number[] = [];
  let integral: number | undefined;
  return (tilt, { angle, rate, command }) => {
    if (angles.push(angle[i]) > steps + 1) angles.shift();
    const turning = angles.length > 1 ? (angle[i] - angles[0]) / ((angles.length - 1) * dt) : rate[i];
    const pull = gains.stiffness * (tilt - angle[i]);
    // It starts from the current that holds a lopsided plate.
    integral = clamp((integral ?? command[i]) + (pull * gains.bandwidth * dt) / 4, commandLimit(settings));
    return pull - gains.damping * turning + integral;
  };
}

/** The textbook PID from the ball's error to the plate's tilt, on each axis. Its integral stops while the tilt is at its limit. */
export function pidController([kp, ki, kd]: PidGains, settings: Settings): UserController {
  const dt = settings["loop.stepMs"] / 1000;
  const servo = isServoRig(settings);
  const steepest = servo ? commandLimit(settings) : ANGLE_SHARE * settings["limits.angle"];
  const axes = AXES.map((_, i) => {
    const toCommand = servo ? (tilt: number): number => tilt : angleLoop(settings, i);
    let integral = 0;
    return (now: Observation): number => {
      const error = now.target[i] - now.position[i];
      const tilt = kp * error + ki * integral + kd * (now.targetVelocity[i] - now.velocity[i]);
      if (now.seen && (Math.abs(tilt) < steepest || tilt * error < 0)) integral += error * dt;
      return toCommand(clamp(tilt, steepest), now);
    };
  });
  return (now) => axes.map((steer) => steer(now));
}
