// Finds a pin that a board cannot use, by that board's rules, and the free pins that would work.
import { pinsInUse, sharedPin } from "../../../shared/parts.js";
import type { PinKind } from "../../../shared/setting-row.js";
import { NO_PIN, type SettingKey, SETTINGS, type Settings } from "../../../shared/settings.js";

export interface PinUse {
  kind: PinKind;
  pin: number;
}

/** What a board's pins can do. Each reason is worded to follow "GPIO 5, which". */
export interface PinRules {
  /** Such as "a Pico". */
  board: string;
  pinName(pin: number): string;
  /** The pins that a user can get at for this job. Those that suit it are offered as cures. */
  reachable(kind: PinKind): number[];
  /** Why a pin cannot do its job, whatever the other pins are. */
  unsuitability(use: PinUse): string | undefined;
  /** Why two suitable pins cannot work together. The other's name follows the reason. */
  clash(one: PinUse, other: PinUse): string | undefined;
}

export interface PinProblem {
  /** What is wrong, as a sentence with no full stop. */
  cause: string;
  /** The settings to change: one, or both of a UART's. */
  keys: SettingKey[];
  /** Each holds a pin for each key. They are free, and any one of them cures the problem. */
  cures: number[][];
}

const UART: SettingKey[] = ["camera.transmitPin", "camera.receivePin"];

const useOf = (key: SettingKey, pin: unknown): PinUse => ({
  kind: SETTINGS[key].pin as PinKind,
  pin: Number(pin),
});
const suits = (rules: PinRules, key: SettingKey, pin: unknown): boolean =>
  !rules.unsuitability(useOf(key, pin));

/** Why this setting's pin cannot work, by itself or beside those of `others`. */
function complaint(
  rules: PinRules,
  settings: Settings,
  key: SettingKey,
  others: SettingKey[],
): string | undefined {
  const use = useOf(key, settings[key]);
  const clashWith = (other: SettingKey): string | undefined => {
    const theirs = useOf(other, settings[other]);
    if (use.pin === theirs.pin) return `${other} has too`;
    const reason = rules.unsuitability(theirs) ? undefined : rules.clash(use, theirs);
    return reason && `${reason} ${rules.pinName(theirs.pin)} of ${other}`;
  };
  return (
    rules.unsuitability(use) ??
    others
      .filter((other) => other !== key)
      .map(clashWith)
      .find(Boolean)
  );
}

/** Every choice of pins for these settings that would work, with the other pins as they are. */
function curesFor(rules: PinRules, settings: Settings, keys: SettingKey[]): number[][] {
  const used = pinsInUse(settings);
  const pinsFor = (key: SettingKey): number[] =>
    rules.reachable(useOf(key, settings[key]).kind).filter((pin) => suits(rules, key, pin));
  const choices = keys.reduce<number[][]>(
    (heads, key) => heads.flatMap((head) => pinsFor(key).map((pin) => [...head, pin])),
    [[]],
  );
  return choices.filter((pins) => {
    const changed: Settings = { ...settings, ...Object.fromEntries(keys.map((key, i) => [key, pins[i]])) };
    return keys.every((key) => !complaint(rules, changed, key, used));
  });
}

/** The other pin of a UART. */
export function partnerOf(key: SettingKey): SettingKey | undefined {
  return UART.includes(key) ? UART[1 - UART.indexOf(key)] : undefined;
}

/** The pins that this setting could take. One of a UART's may need its partner to move too. */
export function freePins(rules: PinRules, settings: Settings, key: SettingKey): number[] {
  const keys = partnerOf(key) ? UART : [key];
  const pins = curesFor(rules, settings, keys).map((cure) => cure[keys.indexOf(key)]);
  return [...new Set(pins)].sort((a, b) => a - b);
}

/** The setting's own pin if that works, with the others as they are. Otherwise the nearest to it, or to its partner. */
export function nearestFreePin(rules: PinRules, settings: Settings, key: SettingKey): number {
  const own = Number(settings[key]);
  if (own === NO_PIN || !complaint(rules, settings, key, pinsInUse(settings))) return own;
  const pins = curesFor(rules, settings, [key]).flat();
  const near = Number(settings[partnerOf(key) ?? key]);
  return pins.sort((a, b) => Math.abs(a - near) - Math.abs(b - near)).at(0) ?? own;
}

/** Finds the cures for a setting whose pin has to change. */
function withCures(rules: PinRules, settings: Settings, key: SettingKey, cause: string): PinProblem {
  const alone = { cause, keys: [key], cures: curesFor(rules, settings, [key]) };
  const partner = partnerOf(key);
  if (!partner) return alone;
  if (alone.cures.length > 0 && suits(rules, partner, settings[partner])) return alone;
  const pairs = curesFor(rules, settings, UART);
  const neighbours = pairs.filter(([transmit, receive]) => receive === transmit + 1);
  return { cause, keys: UART, cures: neighbours.length > 0 ? neighbours : pairs };
}

/** The first pin that the board would refuse, or nothing if it takes them all. */
export function pinProblem(rules: PinRules, settings: Settings): PinProblem | undefined {
  // Half a joystick is never opened.
  const half = settings["panel.joystickXPin"] === NO_PIN || settings["panel.joystickYPin"] === NO_PIN;
  const used = pinsInUse(settings).filter((key) => !(half && SETTINGS[key].part === "joystick"));
  for (const [index, key] of used.entries()) {
    const words = complaint(rules, settings, key, used.slice(0, index));
    if (words)
      return withCures(
        rules,
        settings,
        key,
        `${key} is ${rules.pinName(Number(settings[key]))}, which ${words}`,
      );
  }
  return undefined;
}

/** The cause and the cures, with no full stop at the end. */
export function pinProblemWords(
  rules: PinRules,
  settings: Settings,
  { cause, keys, cures }: PinProblem,
): string {
  const named = keys.join(" and ");
  const listed = cures.map((pins) => pins.join(" and ")).join(", ");
  if (listed) return `${cause}. On ${rules.board}, these free pins would work for ${named}: ${listed}`;
  const users = pinsInUse(settings)
    .filter((other) => !keys.includes(other) && keys.some((key) => suits(rules, key, settings[other])))
    .map((other) => `${other} (${String(settings[other])})`);
  return `${cause}. On ${rules.board}, no free pin would work for ${named}. Move or leave out one of ${users.join(", ")}`;
}

/** The same for two settings with one pin. The later has to change, unless the earlier could not keep the pin anyway. */
export function sharedPinWords(rules: PinRules, settings: Settings): string | undefined {
  const pair = sharedPin(settings);
  if (!pair) return undefined;
  const others = pinsInUse(settings).filter((key) => key !== pair[1]);
  const [key, other] = complaint(rules, settings, pair[0], others) ? pair : pair.toReversed();
  const problem = withCures(rules, settings, key, `${key} must not be the same pin as ${other}`);
  return pinProblemWords(rules, settings, problem);
}
