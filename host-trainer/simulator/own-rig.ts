// A simulated rig from a user's rig file, which names its parts but says little of how they behave.
import { AXES } from "../../shared/gains.js";
import { tiltReach } from "../../shared/mixing.js";
import { armsOf, hasSteppers, isGimbal, isMixed } from "../../shared/parts.js";
import { settingsProblem } from "../../shared/settings-checks.js";
import { halfWidths, isServoRig, SETTINGS, type Settings, settingsFrom } from "../../shared/settings.js";
import { option } from "../controls.js";
import { InputError } from "../errors.js";
import { withoutCalibration } from "../procedures/match-checks.js";
import { degrees, milliseconds, significant } from "../quantities.js";
import { sensorLag, typicalLinkage } from "./linkages.js";
import type { Linkage, RigModel } from "./model.js";
import { modelFor } from "./presets.js";
import { trueSettings } from "./true-settings.js";

/** In degrees. A simulated arm is a crank, which raises the plate for half a turn. */
const LONGEST_TRAVEL = 180;
/** In s. No servo is quicker. */
const LEAST_SERVO_LAG = 0.01;

/** What a calibration can replace. */
const TYPICAL = {
  strength: "the motors' strength",
  reach: "how far the arms tilt the plate",
  stops: "the stops",
  lag: "the lag",
};

export interface OwnRig {
  model: RigModel;
  /** What the model takes from the file, and what from a typical rig, in words. */
  fromFile: string[];
  typical: string[];
}

function partWords(settings: Settings): string[] {
  const [width, depth] = halfWidths(settings).map((half) => significant(2000 * half, 4));
  const size = settings["plate.shape"] === "round" ? `round ${width}` : `${width} × ${depth}`;
  const sensor =
    settings["sensor.kind"] === "touch" ? "a touch panel" : `a camera (${settings["camera.kind"]})`;
  const current = isServoRig(settings) ? "" : ` and ${significant(settings["limits.current"])} A`;
  return [
    `a ${size} mm plate with ${settings["plate.rim"] ? "a" : "no"} rim`,
    `${armsOf(settings).length} motors (${settings["motors.kind"]})`,
    sensor,
    `a step of ${settings["loop.stepMs"]} ms`,
    `at most ${degrees(settings["limits.angle"])} of tilt${current}`,
  ];
}

/** With the motors' strength and the stops that setup measured. The model has one figure for both axes. */
function withMotors({ model, fromFile, typical }: OwnRig, given: Settings): OwnRig {
  const [x, y] = AXES.map((axis) => given[`calibration.${axis}.response`]);
  const motorGain = Math.sqrt(x * y);
  const stop = Math.min(...AXES.map((axis) => given[`calibration.${axis}.span`])) / 2;
  const { mechanics } = model;
  // Setup lifted this plate off its stops, so it cannot be more top-heavy for its motors than the typical one.
  const weight = Math.min(1, motorGain / mechanics.motorGain) * Math.min(1, mechanics.stop / stop);
  // Stronger motors spend less current on the same lopsided plate.
  const effort = Math.min(1, mechanics.motorGain / motorGain);
  const { topHeavy, ballWeight, imbalance, motorFriction } = mechanics;
  return {
    model: {
      ...model,
      mechanics: {
        ...mechanics,
        motorGain,
        stop,
        topHeavy: weight * topHeavy,
        ballWeight: weight * ballWeight,
        imbalance: [effort * imbalance[0], effort * imbalance[1]],
        motorFriction: effort * motorFriction,
      },
    },
    fromFile: [
      ...fromFile,
      `stops at ±${degrees(stop)}`,
      `the motors' strength of ${significant(motorGain)} rad/s² per A (the mean of ${significant(x)} and ${significant(y)})`,
    ],
    typical: typical.filter((words) => words !== TYPICAL.strength && words !== TYPICAL.stops),
  };
}

/** With arms that tilt the plate as far as setup measured. */
function withReach(rig: OwnRig, linkage: Linkage, given: Settings): OwnRig {
  const reach = tiltReach(given);
  const scale = reach / tiltReach(trueSettings({ ...rig.model, linkage }));
  const arms = linkage.arms.map((arm) => ({
    ...arm,
    tilt: [scale * arm.tilt[0], scale * arm.tilt[1]] as const,
  }));
  return {
    model: { ...rig.model, linkage: { ...linkage, arms } },
    fromFile: [...rig.fromFile, `arms that can tilt the plate by ${degrees(reach)}`],
    typical: rig.typical.filter((words) => words !== TYPICAL.reach),
  };
}

/** With the lag that setup measured. It is put down to the camera, or under a touch panel to the servos. */
function withLag(rig: OwnRig, linkage: Linkage, given: Settings): OwnRig {
  const { model } = rig;
  if (model.panel && hasSteppers(given)) return rig;
  const more = given["calibration.lag"] - sensorLag(model) - linkage.lag;
  const changed = model.panel
    ? { ...model, linkage: { ...linkage, lag: Math.max(LEAST_SERVO_LAG, linkage.lag + more) } }
    : { ...model, optics: { ...model.optics, delay: Math.max(0, model.optics.delay + more) } };
  const lag = trueSettings(changed)["calibration.lag"];
  // A rig can be quicker than the simulated parts allow.
  if (lag > given["calibration.lag"] + 0.005) {
    const words = `a lag of ${milliseconds(lag)}, since the file's ${milliseconds(given["calibration.lag"])} cannot be simulated`;
    return { ...rig, model: changed, typical: rig.typical.map((old) => (old === TYPICAL.lag ? words : old)) };
  }
  return {
    model: changed,
    fromFile: [...rig.fromFile, `a lag of about ${milliseconds(lag)}`],
    typical: rig.typical.filter((words) => words !== TYPICAL.lag),
  };
}

/** A gimbal's longest and shortest pulse stand for `motors.fullScale` wherever they are, so it gets the usual ones. */
function withUsualPulses(settings: Settings): Settings {
  if (!isGimbal(settings)) return settings;
  return settingsFrom((key, { part, unit, initial }) =>
    part === "servos" && unit === "µs" ? initial : settings[key],
  );
}

function uncalibrated(given: Settings): OwnRig {
  // The simulation starts the rig itself.
  const settings = { ...withoutCalibration(given), "loop.atPowerUp": SETTINGS["loop.atPowerUp"].initial };
  const model = modelFor(withUsualPulses(settings));
  const typical = [
    ...(isServoRig(settings) ? ["the motors' response"] : [TYPICAL.strength, "the plate's balance"]),
    ...(model.linkage ? [TYPICAL.reach, "backlash"] : [TYPICAL.stops]),
    TYPICAL.lag,
    "the sensor's noise",
    "friction",
    "a flawless setup",
  ];
  return { model, fromFile: partWords(settings), typical };
}

/** Takes what setup measured of the mechanics. The rest, such as wiring, level and lens, undoes flaws that the model lacks. */
function calibrated(rig: OwnRig, given: Settings): OwnRig {
  if (!isServoRig(given)) {
    return AXES.every((axis) => given[`calibration.${axis}.span`] > 0) ? withMotors(rig, given) : rig;
  }
  if (!isMixed(given)) return rig;
  // Setup may have measured a gimbal's two servos as arms.
  const reaching = withReach(rig, rig.model.linkage ?? typicalLinkage(given), given);
  return withLag(reaching, reaching.model.linkage as Linkage, given);
}

/** The rig that a rig file describes, and a typical one wherever the file is silent. `name` stands for the file. */
export function ownRig(given: Settings, name: string): OwnRig {
  if (hasSteppers(given) && given["steppers.travel"] > LONGEST_TRAVEL) {
    throw new InputError(
      `Cannot simulate ${name}: its steppers turn by ${given["steppers.travel"]}°, and the simulator knows only ` +
        `cranks that turn by up to ${LONGEST_TRAVEL}°. The nearest is ${option("preset", "stepper")}.`,
    );
  }
  const plain = uncalibrated(given);
  const rig = given["calibration.stage"] === "done" ? calibrated(plain, given) : plain;
  if (settingsProblem(trueSettings(rig.model))) {
    throw new InputError(
      `Cannot simulate ${name}: with its motors' travel, a typical rig's arms could not level and tilt the plate. ` +
        `Check the servos' pulses or the steppers' travel, or give ${option("preset")}.`,
    );
  }
  return rig;
}
