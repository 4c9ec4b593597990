import { CORNER_SIGNS, cornerAt, CORNERS, type Point } from "../../../shared/corner-map.js";
import { AXES } from "../../../shared/gains.js";
import type { Settings } from "../../../shared/settings.js";
import { action } from "../../controls.js";
import { InputError } from "../../errors.js";
import type { Tour } from "./corners.js";
import { pixelDistance } from "./rolling.js";

/** Which way each motor rolls the ball when it tilts forward: along which plate axis, and with what sign. */
interface Directions {
  crossed: boolean;
  signs: Point;
}

function fromNames([first, second]: number[]): Directions {
  const [from, to] = [CORNER_SIGNS[first], CORNER_SIGNS[second]];
  if (Math.abs(first - second) % 2 === 0) {
    throw new InputError(
      `The ball rolled along one edge, so those two corners must be neighbours. ${action("setup")} again.`,
    );
  }
  const axis = from[0] === to[0] ? 1 : 0;
  return { crossed: axis === 1, signs: [to[axis], -from[1 - axis]] };
}

/** Takes the picture's right for +x and its top for +y, or turns it by a quarter if the plate's long side says so. */
function fromPicture(pixels: readonly Point[], settings: Settings): Directions {
  const moves = [1, 3].map((to) => [pixels[to][0] - pixels[0][0], pixels[0][1] - pixels[to][1]]);
  const crossed = Math.abs(moves[0][1] * moves[1][0]) > Math.abs(moves[0][0] * moves[1][1]);
  const signs: Point = [Math.sign(moves[0][+crossed]), Math.sign(moves[1][+!crossed])];
  const sides = [0, 1].map(
    (i) => pixelDistance(pixels[i], pixels[i + 1]) + pixelDistance(pixels[i + 2], pixels[(i + 3) % 4]),
  );
  const seen = Math.log(sides[+crossed] / sides[+!crossed]);
  const stated = Math.log(settings["plate.width"] / settings["plate.depth"]);
  // A panel's readings have the same range along both sides.
  if (settings["sensor.kind"] === "touch" || seen * stated >= 0) return { crossed, signs };
  return { crossed: !crossed, signs: crossed ? [signs[0], -signs[1]] : [-signs[0], signs[1]] };
}

/**
 * Turns settings whose x and y are the first and second motor into ones whose x runs to the user's right and
 * y away from them, with the camera's corners filled in. `spans` is by motor.
 */
export function orient(byMotor: Settings, spans: Point, { pixels, names }: Tour): Settings {
  const answers = names.filter((name) => name !== undefined).map((name) => CORNERS.indexOf(name));
  const { crossed, signs } = answers.length === 2 ? fromNames(answers) : fromPicture(pixels, byMotor);
  const motorOf = (axis: number): number => (crossed ? 1 - axis : axis);
  const settings: Settings = {
    ...byMotor,
    "calibration.stage": "done",
    "calibration.motorsCrossed": crossed,
    "calibration.encodersCrossed": byMotor["calibration.encodersCrossed"] !== crossed,
  };
  AXES.forEach((axis, i) => {
    const motor = motorOf(i);
    const reversed = signs[motor] < 0;
    settings[`calibration.${axis}.motorReversed`] = reversed;
    settings[`calibration.${axis}.encoderReversed`] =
      byMotor[`calibration.${AXES[motor]}.encoderReversed`] !== reversed;
    settings[`calibration.${axis}.response`] = byMotor[`calibration.${AXES[motor]}.response`];
    settings[`calibration.${axis}.span`] = spans[motor];
  });
  CORNER_SIGNS.forEach((tilts, visit) => {
    const [x, y] = [0, 1].map((axis) => tilts[motorOf(axis)] * signs[motorOf(axis)]);
    const corner = cornerAt(x, y);
    [settings[`calibration.${corner}.column`], settings[`calibration.${corner}.row`]] = pixels[visit];
  });
  return settings;
}
