import { stepperScale } from "../../shared/mixing.js";
import { armsOf, runsOnComputer } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import type { Devices } from "../drivers/devices.js";
import { Escon } from "../drivers/escon.js";
import { PwmDirection } from "../drivers/pwm-direction.js";
import { Servo } from "../drivers/servo.js";
import { Stepper } from "../drivers/stepper.js";
import { Arms } from "./arms.js";
import type { Mechanism } from "./mechanism.js";
import { MotorGimbal } from "./motor-gimbal.js";

/** At this frequency, a duty is a pulse's length in µs. */
const MICROSECOND_HZ = 1e6;

function openServos(devices: Devices, settings: Settings): Servo[] {
  const behindPort = runsOnComputer(settings) ? devices.servos(settings) : undefined;
  const hz = behindPort ? MICROSECOND_HZ : settings["motors.hz"];
  return armsOf(settings).map(
    (arm, i) =>
      new Servo({
        pwm: behindPort?.[i] ?? devices.pwm(settings[`motors.pwmPin${arm}`], hz),
        hz,
        minPulse: settings[`servos.minPulse${arm}`],
        maxPulse: settings[`servos.maxPulse${arm}`],
        rest: settings[`servos.rest${arm}`],
      }),
  );
}

function openSteppers(devices: Devices, settings: Settings): Stepper[] {
  const enableLevel = settings["steppers.enableLevel"] === "high" ? 1 : 0;
  const enable = devices.output(settings["steppers.enablePin"], 1 - enableLevel);
  return armsOf(settings).map((arm) => {
    const pins = {
      step: settings[`steppers.stepPin${arm}`],
      direction: settings[`steppers.directionPin${arm}`],
    };
    return new Stepper({
      ...stepperScale(settings),
      pulses: devices.keep(new devices.io.Pulses(pins)),
      enable,
      enableLevel,
      limitSwitch: devices.input(settings[`steppers.switchPin${arm}`]),
      reversed: settings[`calibration.arm${arm}.reversed`],
      speed: settings["steppers.speed"],
      acceleration: settings["steppers.acceleration"],
    });
  });
}

type Opener = (devices: Devices, settings: Settings) => Mechanism;

const MECHANISMS: Readonly<Record<Settings["motors.kind"], Opener>> = Object.freeze({
  escon: (devices, settings) => new MotorGimbal(devices, settings, Escon),
  "pwm-direction": (devices, settings) => new MotorGimbal(devices, settings, PwmDirection),
  servo: (devices, settings) => new Arms(openServos(devices, settings), settings),
  stepper: (devices, settings) => new Arms(openSteppers(devices, settings), settings),
});

export function openMechanism(devices: Devices, settings: Settings): Mechanism {
  return MECHANISMS[runsOnComputer(settings) ? "servo" : settings["motors.kind"]](devices, settings);
}
