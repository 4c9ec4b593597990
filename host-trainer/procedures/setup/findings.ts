import { AXES } from "../../../shared/gains.js";
import { stretchOf } from "../../../shared/lens.js";
import { mixingOf, tiltReach } from "../../../shared/mixing.js";
import { hasSteppers, isMixed, speaksLines } from "../../../shared/parts.js";
import {
  ARMS,
  cornerPixels,
  halfWidths,
  isServoRig,
  lensOf,
  type Settings,
} from "../../../shared/settings.js";
import { hourOf } from "../../angles.js";
import { pixelDistance } from "./rolling.js";

/** The picture may show the plate this many times wider or deeper than the rig file before that is doubted. */
const SHAPE_TOLERANCE = 1.25;

const degrees = (radians: number): string => `${(Math.round((radians * 1800) / Math.PI) / 10).toFixed(1)}°`;

function lensLines(settings: Settings): string[] {
  const lens = lensOf(settings);
  const stretches = cornerPixels(settings).map(([column, row]) =>
    stretchOf(lens, column - lens.column, row - lens.row),
  );
  const most = Math.max(...stretches.map((stretch) => Math.abs(stretch - 1)));
  return most === 0
    ? []
    : [`Its lens moves the corners by up to ${(100 * most).toFixed(1)}%, which the rig undoes.`];
}

function armLines(settings: Settings): string[] {
  const arms = mixingOf(settings).map(({ x, y, level }, i) => {
    const reversed = settings[`calibration.arm${ARMS[i]}.reversed`] ? " (reversed)" : "";
    const move = hasSteppers(settings)
      ? "rising"
      : speaksLines(settings)
        ? "a higher place"
        : "a longer pulse";
    const share = Math.round(50 + 50 * level);
    return `Motor ${i + 1}${reversed}: ${move} rolls the ball toward ${hourOf(x, y)} o'clock; level at ${share}% of its travel.`;
  });
  const lag = Math.round(1000 * settings["calibration.lag"]);
  return [
    ...arms,
    `The plate can tilt by ${degrees(tiltReach(settings))} every way, and the ball shows it after ${lag} ms.`,
  ];
}

function axisLines(settings: Settings): string[] {
  const crossed = settings["calibration.motorsCrossed"];
  const lines = AXES.map((axis, i) => {
    const part = (device: "motor" | "encoder"): string =>
      `${device} ${settings[`calibration.${device}sCrossed`] ? 2 - i : i + 1}` +
      (settings[`calibration.${axis}.${device}Reversed`] ? " (reversed)" : "");
    const level = `level at ${degrees(settings[`calibration.${axis}.level`])}`;
    const stops = `stops at ±${degrees(settings[`calibration.${axis}.span`] / 2)}`;
    const parts = isServoRig(settings)
      ? [part("motor"), level]
      : [part("motor"), part("encoder"), stops, level];
    return `Axis ${axis}: ${parts.join(", ")}.`;
  });
  return [
    `The axes are ${crossed ? "crossed, which the rig undoes" : "not crossed"}.`,
    ...lines,
    ...(settings["calibration.softBelt"] ? ["A belt is soft enough to ring, so the rig damps it."] : []),
  ];
}

/** A calibration in plain words. */
export function describeCalibration(settings: Settings): string[] {
  const [frontLeft, frontRight, , backLeft] = cornerPixels(settings);
  const [right, back] = [frontRight, backLeft].map(([column, row]) => [
    column - frontLeft[0],
    frontLeft[1] - row,
  ]);
  const mirrored = right[0] * back[1] < right[1] * back[0];
  const sensor = settings["sensor.kind"] === "touch" ? "panel" : "camera";
  return [
    ...(isMixed(settings) ? armLines : axisLines)(settings),
    `The ${sensor} is turned by ${degrees(Math.atan2(right[1], right[0]))}${mirrored ? ", and mirrored" : ""}.`,
    ...lensLines(settings),
  ];
}

/** Where the rig file and what setup measured disagree. */
export function calibrationWarnings(settings: Settings): string[] {
  const warnings: string[] = [];
  for (const axis of isServoRig(settings) ? [] : AXES) {
    const room = settings[`calibration.${axis}.span`] / 2 - Math.abs(settings[`calibration.${axis}.level`]);
    if (room > settings["limits.angle"]) continue;
    warnings.push(
      `Axis ${axis} meets a stop ${room.toFixed(3)} rad from level, before limits.angle can trip. ` +
        "Lower limits.angle, or check encoders.countsPerTurn.",
    );
  }
  const [frontLeft, frontRight, backRight] = cornerPixels(settings);
  const seen = pixelDistance(frontLeft, frontRight) / pixelDistance(frontRight, backRight);
  const [halfX, halfY] = halfWidths(settings);
  const ratio = seen / (halfX / halfY);
  // A panel's readings have the same range along both sides.
  if (settings["sensor.kind"] === "camera" && Math.max(ratio, 1 / ratio) > SHAPE_TOLERANCE) {
    warnings.push(
      `The camera sees a plate ${seen.toFixed(2)} times as wide as deep. Check plate.width and plate.depth.`,
    );
  }
  return warnings;
}
