// Which pins of a Pico or a Pico 2 can do what. firmware/boards/pico/*.c refuses the same choices, without the words.
import type { PinRules } from "./advice.js";

const LED_PIN = 25;
const FIRST_ANALOG_PIN = 26;
/** Pins this far apart are one output of the PWM hardware. */
const PWM_CHANNELS = 16;
/** GPIO 23, 24 and 29 serve the board's own power supply. */
const GPIOS = Array.from({ length: 29 }, (_, pin) => pin).filter((pin) => pin < 23 || pin > 24);

/** GPIO 0-3 belong to UART0, 4-11 to UART1, 12-19 to UART0 and so on, with TX and RX first in each four. */
export const uartOf = (pin: number): number => Math.floor((pin + 4) / 8) % 2;

export const PICO_PINS: PinRules = {
  board: "a Pico",
  pinName: (pin) => `GPIO ${pin}`,
  // The LED's pin is not on the header.
  reachable: (kind) => GPIOS.filter((pin) => pin !== LED_PIN || kind === "led"),
  unsuitability({ kind, pin }) {
    if (!GPIOS.includes(pin)) return pin < 30 ? "the Pico keeps for itself" : "the Pico lacks";
    if (kind === "analog" && pin < FIRST_ANALOG_PIN) return "is not an analog input";
    if (kind === "transmit" && pin % 4 !== 0) return "is not a UART's TX";
    if (kind === "receive" && pin % 4 !== 1) return "is not a UART's RX";
    return undefined;
  },
  clash(one, other) {
    if (one.kind === "pwm" && other.kind === "pwm" && one.pin % PWM_CHANNELS === other.pin % PWM_CHANNELS)
      return "shares its PWM channel with";
    const isUart = [one, other].every(({ kind }) => kind === "transmit" || kind === "receive");
    return isUart && uartOf(one.pin) !== uartOf(other.pin) ? "is not on the same UART as" : undefined;
  },
};
