// What to write instead of a value that was typed in another unit, or with its unit.
import type { Unit } from "../../shared/setting-row.js";
import { isAllowed, withUnit } from "../../shared/settings-checks.js";
import type { Setting } from "../../shared/settings.js";
import { DEGREE } from "../angles.js";
import { rounded } from "../rounding.js";
import { unquoted } from "./typed-values.js";

/** For each unit of a setting, those that people use in its place, and how much one of each is. */
const OTHER_UNITS: Partial<Record<Unit, Record<string, number>>> = {
  m: { mm: 0.001, cm: 0.01 },
  s: { ms: 0.001 },
  ms: { s: 1000 },
  µs: { ms: 1000 },
  Hz: { kHz: 1000 },
  A: { mA: 0.001 },
  rad: { "°": DEGREE },
  "rad/s": { "°/s": DEGREE },
  "°": { rad: 1 / DEGREE },
  "°/s": { "rad/s": 1 / DEGREE },
  "°/s²": { "rad/s²": 1 / DEGREE },
};

const spelled = (unit: string): string =>
  unit
    .toLowerCase()
    .replace(/deg(rees?)?/, "°")
    .replace(/^[uμ]s$/, "µs");

/** A sentence with no full stop, if a slip of unit explains why a setting does not take `value`. */
export function unitAdvice(setting: Setting, value: unknown): string | undefined {
  const { unit } = setting;
  const typed = typeof value === "string" ? /^([\d.,]+) *([^\d.,].*)$/.exec(value) : null;
  const amount = typed ? unquoted(typed[1]) : value;
  if (unit === undefined || typeof amount !== "number") return undefined;
  const cures = Object.entries({ [unit]: 1, ...OTHER_UNITS[unit] }).flatMap(([other, size]) => {
    const meant = size === 1 ? amount : rounded(amount * size, 4);
    const fits = isAllowed(setting, meant) && (!typed || spelled(typed[2]) === spelled(other));
    return fits ? `${meant} for ${withUnit(amount, other)}` : [];
  });
  return cures.length > 0 ? `Write ${cures.join(", or ")}` : undefined;
}
