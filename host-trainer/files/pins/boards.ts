import type { PinRules } from "./advice.js";
import { PICO_PINS } from "./pico.js";
import { FIRMATA_PINS, PCA9685_PINS } from "./ports.js";

/** By the name in a board's status. A board that is not here takes any pin, as the Linux board does. */
export const BOARD_PINS: ReadonlyMap<string, PinRules> = new Map([
  ["pico", PICO_PINS],
  ["pico2", PICO_PINS],
  ["simulated", PICO_PINS],
  ["firmata", FIRMATA_PINS],
  ["pca9685", PCA9685_PINS],
]);
