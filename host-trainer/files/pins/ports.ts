// Which of an Arduino's pins, and of a PCA9685's channels, can drive a servo.
import type { PinRules } from "./advice.js";

const from = (first: number, last: number): number[] =>
  Array.from({ length: last + 1 - first }, (_, i) => first + i);

/** Firmata sends a pin's number in 7 bits. Which pins a board really has, it tells once its port is open. */
const LAST_FIRMATA_PIN = 127;
export const PCA9685_CHANNELS = 16;

export const FIRMATA_PINS: PinRules = {
  board: "an Uno",
  pinName: (pin) => `pin ${pin}`,
  // An Uno's 13 blinks whenever the sketch starts.
  reachable: () => from(2, 12),
  unsuitability: ({ pin }) =>
    pin < 2 ? "carries the Arduino's serial line" : pin > LAST_FIRMATA_PIN ? "no Arduino has" : undefined,
  clash: () => undefined,
};

export const PCA9685_PINS: PinRules = {
  board: "a PCA9685",
  pinName: (pin) => `channel ${pin}`,
  reachable: () => from(0, PCA9685_CHANNELS - 1),
  unsuitability: ({ pin }) => (pin < PCA9685_CHANNELS ? undefined : "a PCA9685 lacks"),
  clash: () => undefined,
};
