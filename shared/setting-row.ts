// What a row of the table in settings.ts holds, and how one is written.
import type { Field } from "./blob.js";

/** What a setting belongs to. parts.ts says which of these a rig has. */
export type Part =
  | "rig"
  | "pico"
  | "computer"
  | "lines"
  | "rectangle"
  | "joystick"
  | "sensor-choice"
  | "camera"
  | "uart-camera"
  | "touch"
  | "pwm"
  | "pwm-rate"
  | "current-motors"
  | "pwm-direction"
  | "position-motors"
  | "servos"
  | "resting-arms"
  | "steppers"
  | "gimbal"
  | "axes"
  | "mixing"
  | "feel"
  | "custom-feel";

// prettier-ignore
export type Unit =
  | "m" | "s" | "ms" | "µs" | "Hz" | "baud" | "A" | "A or rad" | "%" | "pixels"
  | "rad" | "rad/s" | "rad/s² per A" | "per rad" | "°" | "°/s" | "°/s²";

/** What a pin must be able to do. A board's rules go by this. */
export type PinKind =
  "input" | "output" | "led" | "analog" | "pwm" | "step" | "encoder" | "transmit" | "receive";

export interface NumberValues {
  readonly field: Field;
  readonly initial: number;
  readonly low: number;
  readonly high: number;
  readonly unit?: Unit;
  readonly pin?: PinKind;
  /** Whether `NO_PIN` is allowed too. */
  readonly optional?: boolean;
}

export interface ChoiceValues<Choice = string | boolean> {
  readonly initial: Choice;
  readonly choices: readonly Choice[];
  readonly unit?: undefined;
  readonly pin?: undefined;
}

/** The numbers of a mechanism's motors. */
export const ARMS = Object.freeze([1, 2, 3, 4, 5, 6] as const);
export type ArmNumber = (typeof ARMS)[number];

export interface Description {
  /** A change of `hardware` needs a new calibration, and an `adjustable` one does not. Setup finds a `measured` one. */
  readonly role: "hardware" | "adjustable" | "measured";
  readonly part: Part;
  /** It is for this motor, and so counts only on a rig that has as many. */
  readonly arm?: ArmNumber;
  readonly help: string;
}

type Values = NumberValues | ChoiceValues;
export type Setting = Values & Description;

export const NO_PIN = 255;

export function real(initial: number, low: number, high: number, unit?: Unit): NumberValues {
  return { field: "f32", initial, low, high, unit };
}

export function whole(initial: number, low: number, high: number, unit?: Unit): NumberValues {
  return { field: "u16", initial, low, high, unit };
}

/** Any number that a blob can hold. Which pins there are is for the board to say. */
export function pin(kind: PinKind, initial: number): NumberValues {
  return { field: "u8", initial, low: 0, high: NO_PIN - 1, pin: kind };
}

export function optionalPin(kind: PinKind, initial = NO_PIN): NumberValues {
  return { ...pin(kind, initial), optional: true };
}

export function choice<const Choice extends string | boolean>(
  choices: readonly Choice[],
  initial = choices[0],
): ChoiceValues<Choice> {
  return { initial, choices: Object.freeze(choices) };
}

export const flag = (initial = false): ChoiceValues<boolean> => choice([false, true], initial);

type RowMaker = <Given extends Values>(part: Part, values: Given, help: string) => Given & Description;

// The firmware makes the table when it is built. Frozen, a row and its help stay in flash, and take no RAM.
function rowMaker(role: Description["role"]): RowMaker {
  return (part, values, help) => {
    const row = { ...values, role, part, help };
    Object.freeze(row);
    return row;
  };
}

export const hardware = rowMaker("hardware");
export const adjustable = rowMaker("adjustable");
export const measured = rowMaker("measured");

/** A row for each of these motors, with its number between `before` and `after` in the key. */
export function perArm<
  Arm extends ArmNumber,
  Before extends string,
  After extends string,
  Row extends Setting,
>(
  arms: readonly Arm[],
  before: Before,
  after: After,
  row: (arm: Arm) => Row,
): Record<`${Before}${Arm}${After}`, Row> {
  const entries = arms.map((arm) => [`${before}${arm}${after}`, Object.freeze({ ...row(arm), arm })]);
  return Object.fromEntries(entries) as Record<`${Before}${Arm}${After}`, Row>;
}

type Prefixed<Prefix extends string, Rows> = {
  [Key in keyof Rows & string as `${Prefix}.${Key}`]: Rows[Key];
};

/** The same rows, with `prefix` and a dot before each key. */
export function under<Prefix extends string, Rows extends Record<string, Setting>>(
  prefix: Prefix,
  rows: Rows,
): Prefixed<Prefix, Rows> {
  const entries = Object.entries(rows).map(([key, row]) => [`${prefix}.${key}`, row]);
  return Object.fromEntries(entries) as Prefixed<Prefix, Rows>;
}
