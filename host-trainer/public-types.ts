// The types that a program may write out itself. Whatever the first release lacked is optional in them, so that such a
// program still compiles. What the library returns has every field.
import type { Settings } from "../shared/settings.js";
import type { Axis } from "../shared/gains.js";
import type * as Learned from "./learning/training.js";
import type * as Simulated from "./simulator/model.js";

type FirstSettingKey =
  | `loop.${"stepMs" | "atPowerUp" | "path"}`
  | `plate.${"width" | "depth"}`
  | `camera.${"kind" | "baud" | "transmitPin" | "receivePin"}`
  | `motors.${"kind" | "fullScale" | "hz" | `${"pwm" | "enable" | "direction"}Pin${1 | 2}`}`
  | `encoders.${"countsPerTurn" | `${"a" | "b"}Pin${1 | 2}`}`
  | `panel.${"button" | "stop" | "led" | "joystickX" | "joystickY"}Pin`
  | `limits.${"current" | "angle" | "rate" | "lateMs"}`
  | `tilt.${"bandwidth" | "shake"}`
  | `calibration.${"stage" | "motorsCrossed" | "encodersCrossed"}`
  | `calibration.${Axis}.${"motorReversed" | "encoderReversed" | "level" | "span" | "response"}`
  | `calibration.${"front" | "back"}${"Left" | "Right"}.${"column" | "row"}`;

/** A simulated rig. A setting that is left out takes its default. */
export interface RigModel extends Omit<Simulated.RigModel, "settings"> {
  settings: Pick<Settings, FirstSettingKey> & Partial<Settings>;
}

/** How one axis was learned, and what its log says about the rig. */
export interface AxisTraining extends Omit<Learned.AxisTraining, "learner"> {
  learner?: Learned.Learner;
}

export interface Training extends Omit<Learned.Training, "axes"> {
  axes: Partial<Record<Axis, AxisTraining>>;
}
