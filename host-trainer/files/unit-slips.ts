// What to write instead of a value that was typed in another unit, or with its unit.
import type { Unit } from "../../shared/setting-row.js";
import { isAllowed, withUnit } from "../../shared/settings-checks.js";
import type { Setting } from "../../shared/settings.js";
import { DEGREE } from "../angles.js";
import { rounded } from "../rounding.js";
import { unquoted } from "./typed-values.js";

/** What a user gives numbers in. A share is a plain factor, for which 1 is 100%. */
export type UserUnit = Unit | "mm" | "share";

/** For each unit, those that people use in its place, and how much one of each is. */
const OTHER_UNITS: Partial<Record<UserUnit, Record<string, number>>> = {
  m: { mm: 0.001, cm: 0.01 },
  mm: { m: 1000, cm: 10 },
  s: { ms: 0.001 },
  ms: { s: 1000 },
  µs: { ms: 1000 },
  Hz: { kHz: 1000 },
  A: { mA: 0.001 },
  "A or rad": { mA: 0.001 },
  "%": { share: 100 },
  share: { "%": 0.01 },
  rad: { "°": DEGREE },
  "rad/s": { "°/s": DEGREE },
  "°": { rad: 1 / DEGREE },
  "°/s": { "rad/s": 1 / DEGREE, "turns/s": 360 },
  "°/s²": { "rad/s²": 1 / DEGREE },
};

const spelled = (unit: string): string =>
  unit
    .toLowerCase()
    .replace(/deg(rees?)?/, "°")
    .replace(/^[uμ]s$/, "µs");

/** A number, and the unit that was typed after it, if any. */
function amountOf(value: unknown): { amount: unknown; typedUnit?: string } {
  const typed = typeof value === "string" ? /^([\d.,]+) *([^\d.,].*)$/.exec(value) : null;
  return typed ? { amount: unquoted(typed[1]), typedUnit: spelled(typed[2]) } : { amount: value };
}

/** What `value` comes to in `unit`, for each unit that it could be in. */
export function readingsOf(value: unknown, unit: UserUnit): { meant: number; words: string }[] {
  const { amount, typedUnit } = amountOf(value);
  if (typeof amount !== "number") return [];
  return Object.entries({ [unit]: 1, ...OTHER_UNITS[unit] })
    .filter(([other]) => typedUnit === undefined || typedUnit === spelled(other))
    .map(([other, size]) => ({
      meant: size === 1 ? amount : rounded(amount * size, 4),
      words: other === "share" ? `a share of ${amount}` : withUnit(amount, other),
    }));
}

/** A sentence with no full stop, if a slip of unit explains why `value` is not one that `fits`. */
export function slipAdvice(
  value: unknown,
  unit: UserUnit,
  fits: (amount: number) => boolean,
): string | undefined {
  const cures = readingsOf(value, unit)
    .filter(({ meant }) => fits(meant))
    .map(({ meant, words }) => `${meant} for ${words}`);
  return cures.length > 0 ? `Write ${cures.join(", or ")}` : undefined;
}

/** A setting with no unit is a share if it can be a fraction, and is never far above 1. */
export function unitOf(setting: Setting): UserUnit | undefined {
  return (
    setting.unit ?? ("low" in setting && setting.field === "f32" && setting.high <= 2 ? "share" : undefined)
  );
}

/** The same, for a value that a setting does not take. */
export function unitAdvice(setting: Setting, value: unknown): string | undefined {
  const unit = unitOf(setting);
  return unit && slipAdvice(value, unit, (amount) => isAllowed(setting, amount));
}
