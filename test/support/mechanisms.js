import { modelFor, PRESETS } from "../../host-trainer/simulator/presets.js";

const SWITCHES = Object.fromEntries(
  [16, 17, 18, 19, 28, 15].map((pin, i) => [`steppers.switchPin${i + 1}`, pin]),
);

/** A preset, rebuilt to other settings. */
export function rebuilt(preset, changes) {
  return modelFor({ ...PRESETS[preset].settings, ...changes });
}

const steppers = (kind, changes) => rebuilt("stepper", { "mechanism.kind": kind, ...changes });

/** Every mechanism that takes a tilt for its command. */
export const ARM_RIGS = {
  "two servos": PRESETS.touch,
  "three servos": PRESETS["three-arm"],
  "six servos": PRESETS.stewart,
  "two steppers": steppers("two-axis"),
  "three steppers": PRESETS.stepper,
  "six steppers": steppers("stewart"),
};

export const SWITCHED_RIGS = {
  "two steppers with switches": steppers("two-axis", SWITCHES),
  "three steppers with switches": steppers("three-arm", SWITCHES),
  "six steppers with switches": steppers("stewart", { ...SWITCHES, "panel.stopPin": 255 }),
};
