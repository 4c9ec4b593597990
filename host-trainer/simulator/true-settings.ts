import { CORNER_SIGNS, CORNERS } from "../../shared/corner-map.js";
import { AXES } from "../../shared/gains.js";
import { halfWidths, isServoRig, type Settings } from "../../shared/settings.js";
import { project } from "./optics.js";
import type { RigModel } from "./model.js";

/** The model's settings, with the calibration that a flawless `setup` would find. */
export function trueSettings(model: RigModel): Settings {
  const { mechanics, wiring } = model;
  const settings: Settings = {
    ...model.settings,
    "calibration.stage": "done",
    "calibration.motorsCrossed": wiring.motorsCrossed,
    "calibration.encodersCrossed": wiring.encodersCrossed,
  };
  AXES.forEach((axis, i) => {
    settings[`calibration.${axis}.motorReversed`] = wiring.motorReversed[i];
    settings[`calibration.${axis}.encoderReversed`] = wiring.encoderReversed[i];
    settings[`calibration.${axis}.level`] = -mechanics.lean[i];
    settings[`calibration.${axis}.span`] = isServoRig(settings) ? 0 : 2 * mechanics.stop;
    settings[`calibration.${axis}.response`] = mechanics.motorGain;
  });
  const [halfX, halfY] = halfWidths(settings);
  CORNERS.forEach((corner, i) => {
    const [column, row] = project(model, CORNER_SIGNS[i][0] * halfX, CORNER_SIGNS[i][1] * halfY);
    settings[`calibration.${corner}.column`] = column;
    settings[`calibration.${corner}.row`] = row;
  });
  return settings;
}
