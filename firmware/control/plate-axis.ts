import type { AxisState } from "../../shared/control-law.js";
import { commandLimit } from "../../shared/mixing.js";
import { halfWidths, type Settings } from "../../shared/settings.js";
import { BALL_MOVE } from "../../shared/thresholds.js";

/** On a small plate, a smaller move may be noise. */
const LEAST_MOVE_M = 0.004;

/**
 * One axis of the plate, whatever moves it and however that is wired: a positive command raises the angle, and a
 * positive angle rolls the ball toward positive positions. Units are SI.
 */
export class PlateAxis implements AxisState {
  position = 0;
  velocity = 0;
  /** Over the sensor's last two frames: on a camera less noisy than `velocity`, and later. */
  smoothVelocity = 0;
  /** From level once homed. 0 on a mechanism that does not measure it. */
  angle = 0;
  rate = 0;
  /** What the mode asks of the mechanism, and once that has driven, what was applied. */
  command = 0;
  /** What the mechanism adds to the mode's command: see `ServoWatch`. */
  probe = 0;
  /** How far level has been found to lie from the stored one, in rad. Commands count from there. */
  trim = 0;
  /** The tilt under which a free ball last stayed at rest, in rad, trim included. See `HoldWatch`. */
  level = 0;
  /** Where the mode wants the ball. */
  reference = 0;
  /** Between the stops, as homing measured it; 0 until then, and on a mechanism with none. */
  span = 0;

  readonly limit: number;
  readonly halfWidth: number;
  /** The ball has moved once it is this far from where it lay. */
  readonly leastMove: number;

  /** `index` is 0 for x and 1 for y. */
  constructor(index: number, settings: Settings) {
    this.limit = commandLimit(settings);
    this.halfWidth = halfWidths(settings)[index];
    this.leastMove = Math.max(LEAST_MOVE_M, BALL_MOVE * this.halfWidth);
  }
}
