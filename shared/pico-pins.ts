// Which pins of a Pico or a Pico 2 can do what. firmware/boards/pico/*.c refuses the same choices, without the words.
import { pinsInUse } from "./parts.js";
import { NO_PIN, type SettingKey, type Settings } from "./settings.js";

const LED_PIN = 25;
const FIRST_ANALOG_PIN = 26;
/** Pins this far apart are one output of the PWM hardware. */
const PWM_CHANNELS = 16;
/** GPIO 23, 24 and 29 serve the board's own power supply. */
const GPIOS = Object.freeze(
  Array.from({ length: 29 }, (_, pin) => pin).filter((pin) => pin < 23 || pin > 24),
);
const TRANSMIT = "camera.transmitPin";
const RECEIVE = "camera.receivePin";

/** A pin that a Pico cannot use as the settings ask. */
export interface PinProblem {
  /** What is wrong, as a sentence with no full stop. */
  cause: string;
  /** The settings to change: one, or both of a UART's. */
  keys: SettingKey[];
  /** Each holds a pin for each key. They are free, and any one of them cures the problem. */
  cures: number[][];
}

const pinOf = (settings: Settings, key: SettingKey): number => Number(settings[key]);
const isAnalog = (key: SettingKey): boolean => key.includes("PlusPin") || key.includes("joystick");
const isPwm = (key: SettingKey): boolean => key.includes("pwmPin");
/** GPIO 0-3 belong to UART0, 4-11 to UART1, 12-19 to UART0 and so on, with TX and RX first in each four. */
export const uartOf = (pin: number): number => Math.floor((pin + 4) / 8) % 2;

/** Why this pin cannot serve this setting, whatever the other pins are. */
function unsuitability(key: SettingKey, pin: number): string | undefined {
  if (!GPIOS.includes(pin)) return pin < 30 ? "which the Pico keeps for itself" : "which the Pico lacks";
  if (isAnalog(key) && pin < FIRST_ANALOG_PIN) return "which is not an analog input";
  if (key === TRANSMIT && pin % 4 !== 0) return "which is not a UART's TX";
  if (key === RECEIVE && pin % 4 !== 1) return "which is not a UART's RX";
  return undefined;
}

/** Why this setting's pin cannot work beside that of another. */
function clash(settings: Settings, key: SettingKey, other: SettingKey): string | undefined {
  const [pin, theirs] = [pinOf(settings, key), pinOf(settings, other)];
  if (pin === theirs) return `which ${other} has too`;
  if (unsuitability(other, theirs)) return undefined;
  if (isPwm(key) && isPwm(other) && pin % PWM_CHANNELS === theirs % PWM_CHANNELS)
    return `which shares its PWM channel with GPIO ${theirs} of ${other}`;
  if ([key, other].every((end) => end === TRANSMIT || end === RECEIVE) && uartOf(pin) !== uartOf(theirs))
    return `which is not on the same UART as GPIO ${theirs} of ${other}`;
  return undefined;
}

function complaint(settings: Settings, key: SettingKey, others: readonly SettingKey[]): string | undefined {
  const clashes = others.map((other) => (other === key ? undefined : clash(settings, key, other)));
  return unsuitability(key, pinOf(settings, key)) ?? clashes.find((words) => words !== undefined);
}

/** Every choice of pins for these settings that would work, with the other pins as they are. */
function curesFor(settings: Settings, keys: readonly SettingKey[]): number[][] {
  const used = pinsInUse(settings);
  // The LED's pin is not on the header.
  const pinsFor = (key: SettingKey): number[] =>
    GPIOS.filter((pin) => !unsuitability(key, pin) && (pin !== LED_PIN || key === "panel.ledPin"));
  const choices = keys.reduce<number[][]>(
    (heads, key) => heads.flatMap((head) => pinsFor(key).map((pin) => [...head, pin])),
    [[]],
  );
  return choices.filter((pins) => {
    const changed: Settings = { ...settings, ...Object.fromEntries(keys.map((key, i) => [key, pins[i]])) };
    return keys.every((key) => !complaint(changed, key, used));
  });
}

/** Finds the cures for a setting whose pin has to change. */
function pinProblem(settings: Settings, key: SettingKey, cause: string): PinProblem {
  const alone = { cause, keys: [key], cures: curesFor(settings, [key]) };
  if (key !== TRANSMIT && key !== RECEIVE) return alone;
  const partner = key === TRANSMIT ? RECEIVE : TRANSMIT;
  if (alone.cures.length > 0 && !unsuitability(partner, pinOf(settings, partner))) return alone;
  const pairs = curesFor(settings, [TRANSMIT, RECEIVE]);
  const neighbours = pairs.filter(([transmit, receive]) => receive === transmit + 1);
  return { cause, keys: [TRANSMIT, RECEIVE], cures: neighbours.length > 0 ? neighbours : pairs };
}

/** For two settings with one pin. The later has to change, unless the earlier could not keep the pin anyway. */
export function sharedPinProblem(settings: Settings, earlier: SettingKey, later: SettingKey): PinProblem {
  const others = pinsInUse(settings).filter((key) => key !== later);
  const [key, other] = complaint(settings, earlier, others) ? [earlier, later] : [later, earlier];
  return pinProblem(settings, key, `${key} must not be the same pin as ${other}`);
}

/** The first pin that a Pico would refuse, or nothing if it takes them all. */
export function picoPinProblem(settings: Settings): PinProblem | undefined {
  // Half a joystick is never opened.
  const joystick = settings["panel.joystickXPin"] !== NO_PIN && settings["panel.joystickYPin"] !== NO_PIN;
  const opened = pinsInUse(settings).filter((key) => joystick || !key.includes("joystick"));
  for (const [index, key] of opened.entries()) {
    const words = complaint(settings, key, opened.slice(0, index));
    if (words) return pinProblem(settings, key, `${key} is GPIO ${pinOf(settings, key)}, ${words}`);
  }
  return undefined;
}

/** The cause and the cures, with no full stop at the end. */
export function pinProblemWords(settings: Settings, { cause, keys, cures }: PinProblem): string {
  const named = keys.join(" and ");
  const listed = cures.map((pins) => pins.join(" and ")).join(", ");
  if (listed) return `${cause}. On a Pico, these free pins would work for ${named}: ${listed}`;
  const holders = pinsInUse(settings)
    .filter(
      (other) => !keys.includes(other) && keys.some((key) => !unsuitability(key, pinOf(settings, other))),
    )
    .map((other) => `${other} (${pinOf(settings, other)})`);
  return `${cause}. On a Pico, no free pin would work for ${named}. Move or leave out one of ${holders.join(", ")}`;
}
