// The types that a program may write out itself. A field that is added to one of them must be optional. What the library
// returns has every field.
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

/**
 * For the fields that the first release lacked and the second required. A program for the first leaves them out, and one
 * for the second reads them with no check for `undefined`. Only an index signature allows both, and a key makes one by
 * becoming a pattern.
 */
type Assumed<Fields> = { [Key in keyof Fields & string as `${Key}${string}`]: Fields[Key] };

/** A simulated rig. A setting that is left out takes its default. */
export interface RigModel extends Omit<Simulated.RigModel, "settings"> {
  settings: Pick<Settings, FirstSettingKey> & Assumed<Omit<Settings, FirstSettingKey>>;
}

/** How one axis was learned, and what its log says about the rig. */
export interface AxisTraining
  extends
    Omit<Learned.AxisTraining, "learner" | "qFunction">,
    Assumed<Pick<Learned.AxisTraining, "learner">> {
  qFunction?: Learned.LearnedWeights;
}

export interface Training extends Omit<Learned.Training, "axes"> {
  axes: Partial<Record<Axis, AxisTraining>>;
}
