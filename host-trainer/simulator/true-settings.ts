import { CORNER_SIGNS, CORNERS } from "../../shared/corner-map.js";
import { AXES } from "../../shared/gains.js";
import { armsOf, hasSteppers } from "../../shared/parts.js";
import { halfWidths, isServoRig, type Settings } from "../../shared/settings.js";
import { sensorLag, trueMixing } from "./linkages.js";
import type { Linkage, RigModel } from "./model.js";
import { project } from "./optics.js";
import { panelReading } from "./panel.js";

function axisCalibration({ mechanics, wiring, settings }: RigModel): Partial<Settings> {
  const found: Partial<Settings> = {
    "calibration.motorsCrossed": wiring.motorsCrossed,
    "calibration.encodersCrossed": wiring.encodersCrossed,
  };
  AXES.forEach((axis, i) => {
    found[`calibration.${axis}.motorReversed`] = wiring.motorReversed[i];
    found[`calibration.${axis}.encoderReversed`] = wiring.encoderReversed[i];
    found[`calibration.${axis}.level`] = -mechanics.lean[i];
    found[`calibration.${axis}.span`] = isServoRig(settings) ? 0 : 2 * mechanics.stop;
    found[`calibration.${axis}.response`] = mechanics.motorGain;
  });
  return found;
}

function armCalibration(model: RigModel, linkage: Linkage): Partial<Settings> {
  const found: Partial<Settings> = {
    "calibration.asArms": true,
    "calibration.lag": sensorLag(model) + linkage.lag,
  };
  const mixing = trueMixing(model, linkage);
  armsOf(model.settings).forEach((arm, i) => {
    for (const part of ["x", "y", "level"] as const) found[`calibration.arm${arm}.${part}`] = mixing[i][part];
    found[`calibration.arm${arm}.reversed`] = hasSteppers(model.settings) && linkage.arms[i].reversed;
  });
  return found;
}

/** The model's settings, with the calibration that a flawless `setup` would find. */
export function trueSettings(model: RigModel): Settings {
  const { linkage, panel } = model;
  const settings: Settings = {
    ...model.settings,
    ...(linkage ? armCalibration(model, linkage) : axisCalibration(model)),
    "calibration.stage": "done",
  };
  const [halfX, halfY] = halfWidths(settings);
  CORNERS.forEach((corner, i) => {
    const [x, y] = [CORNER_SIGNS[i][0] * halfX, CORNER_SIGNS[i][1] * halfY];
    const [column, row] = panel ? panelReading(panel, settings, x, y) : project(model, x, y);
    settings[`calibration.${corner}.column`] = column;
    settings[`calibration.${corner}.row`] = row;
  });
  return settings;
}
