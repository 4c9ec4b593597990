import { option } from "../controls.js";
import { InputError } from "../errors.js";
import { COLUMN_NAMES, type ColumnName, parseHeading } from "./names.js";
import { parseUnit, type Unit } from "./units.js";

/** One entry of `columns`, `NAME=SOURCE[:SCALE[:ZERO]]`. The value is `(raw − zero) × scale`. */
export interface ColumnFlag {
  name: ColumnName;
  /** A heading, a position from 1, or `none` to leave the column out. */
  source: string;
  /** Without one, the unit in the heading applies. */
  scale?: number;
  /** What the scale was spelled as, if not as a number. */
  unit?: Unit & { spelling: string };
  /** Missing unless it was given. */
  zero?: number;
}

/** Marks one entry of `columns`, for a message. `parts` are its source, scale and zero. */
export function columnFlag(name: string, ...parts: (number | string | undefined)[]): string {
  return option("columns", `${name}=${parts.filter((part) => part !== undefined).join(":")}`);
}

export function parseColumnFlags(flags: readonly string[]): ColumnFlag[] {
  const parsed = flags.map(parseColumnFlag);
  const twice = parsed.find(({ name }, i) => parsed.findIndex((other) => other.name === name) < i);
  if (twice) throw new InputError(`${option("columns")} gives ${twice.name} twice. Give it once.`);
  return parsed;
}

function parseColumnFlag(flag: string): ColumnFlag {
  const refuse = (reason: string): InputError => new InputError(`${option("columns", flag)}: ${reason}.`);
  const match = /^([^=]+)=([^:]+)(?::([^:]*)(?::([^:]+))?)?$/.exec(flag);
  if (!match) throw refuse("write it as NAME=SOURCE[:SCALE[:ZERO]], such as s_x=3:mm");
  const [scaleText = "", zeroText] = match.slice(3) as (string | undefined)[];

  const { meaning, key, unit: unitInName } = parseHeading(match[1].trim());
  const name = key === "seen" ? key : meaning;
  if (!name || unitInName) throw refuse(`NAME must be one of ${COLUMN_NAMES.join(", ")}`);
  const zero = zeroText === undefined ? undefined : Number(zeroText);
  if (!Number.isFinite(zero ?? 0)) throw refuse("ZERO must be a number, in the units of the file");
  const source = match[2].trim();
  if (scaleText === "") return { name, source, zero };

  const known = parseUnit(scaleText.replace(/^[-+]/, ""));
  const unit = known && { ...known, spelling: scaleText };
  const scale = unit ? unit.scale * (scaleText.startsWith("-") ? -1 : 1) : Number(scaleText);
  if (!Number.isFinite(scale) || scale === 0) {
    throw refuse("SCALE must be a number other than 0, or a unit such as mm, cm, deg, -deg or ms");
  }
  return { name, source, scale, unit, zero };
}
