import { defaultSettings, NO_PIN, type Settings } from "../../shared/settings.js";

export const PRESET_NAMES = ["lab", "servo"] as const;
export type PresetName = (typeof PRESET_NAMES)[number];

const CHANGES: Record<PresetName, Partial<Settings>> = {
  lab: {},
  servo: {
    "plate.width": 0.3,
    "plate.depth": 0.3,
    "motors.kind": "servo",
    "motors.fullScale": 0.3,
    "motors.hz": 50,
    "motors.enablePin1": NO_PIN,
    "motors.enablePin2": NO_PIN,
    "panel.stopPin": NO_PIN,
    "limits.angle": 0.25,
    "limits.rate": 6,
  },
};

/** `lab` is the paper's 1 m plate on current-driven motors; `servo` is a 30 cm plate on RC servos. */
export function presetSettings(name: PresetName): Settings {
  return { ...defaultSettings(), ...CHANGES[name] };
}
