import { commandLimit, mixingOf } from "./mixing.js";
import { hasSteppers } from "./parts.js";
import { isServoRig, type Settings } from "./settings.js";
import { MAX_MOTOR_ACCELERATION } from "./thresholds.js";

/** In rad/s²: about what a hobby servo gives a plate. */
const SERVO_ACCELERATION = 40;
/** A planned move may use this share of each limit. The rest is for the law to correct errors with. */
const PLANNED_SHARE = 0.5;

/** What a planned move may ask of the plate: in rad, rad/s and rad/s². */
export type PlateBudget = readonly [tilt: number, rate: number, acceleration: number];

function limitsOf(settings: Settings): PlateBudget {
  const rate = settings["limits.rate"];
  if (!isServoRig(settings)) {
    const response = Math.min(settings["calibration.x.response"], settings["calibration.y.response"]);
    return [
      settings["limits.angle"],
      rate,
      Math.min(MAX_MOTOR_ACCELERATION, response * commandLimit(settings)),
    ];
  }
  if (!hasSteppers(settings)) return [commandLimit(settings), rate, SERVO_ACCELERATION];
  const leverage = Math.max(...mixingOf(settings).map(({ x, y }) => Math.hypot(x, y)));
  const degreesPerRadian = (leverage * settings["steppers.travel"]) / 2;
  return [
    commandLimit(settings),
    Math.min(rate, settings["steppers.speed"] / degreesPerRadian),
    Math.min(SERVO_ACCELERATION, settings["steppers.acceleration"] / degreesPerRadian),
  ];
}

/** For a rig that is set up. */
export function plateBudget(settings: Settings): PlateBudget {
  const [tilt, rate, acceleration] = limitsOf(settings);
  return [PLANNED_SHARE * tilt, PLANNED_SHARE * rate, PLANNED_SHARE * acceleration];
}
