import { AXES, type Axis } from "../../shared/gains.js";
import { parseUnit } from "./units.js";

/** Ball position, ball velocity, plate angle, plate rate and command. */
export const SIGNALS = ["s", "v", "alpha", "omega", "u"] as const;
export type Signal = (typeof SIGNALS)[number];
/** `seen` is above 0 in the rows that have a ball. */
export type ColumnName = "t" | "seen" | `${Signal}_${Axis}`;

export const COLUMN_NAMES: readonly ColumnName[] = [
  "t",
  ...AXES.flatMap((axis) => SIGNALS.map((signal) => `${signal}_${axis}` as const)),
  "seen",
];

const TIME_WORDS = ["t", "time", "timestamp", "tout", "elapsed", "seconds", "ms", "millis", "micros"];

/** The first word of each is the log format's own. */
const SIGNAL_WORDS: Record<Signal, string[]> = {
  s: ["s", "", "pos", "position", "ball", "ballpos", "ballposition"],
  v: ["v", "vel", "velocity"],
  alpha: ["alpha", "α"],
  omega: ["omega", "ω"],
  u: ["u", "cmd", "command"],
};

/** A word with no axis means x. */
const ALIASES = new Map<string, ColumnName>([
  ...TIME_WORDS.map((word) => [word, "t"] as const),
  ...SIGNALS.flatMap((signal) =>
    SIGNAL_WORDS[signal].flatMap((word) => [
      ...(word === "" ? [] : [[word, `${signal}_x`] as const]),
      ...AXES.flatMap((axis) => [word + axis, axis + word].map((key) => [key, `${signal}_${axis}`] as const)),
    ]),
  ),
]);

/** After any name, these are a unit. The `a` of `servo_a` and the `in` of `signal_in` are not. */
const SURE_UNIT = /^(mm|cm|deg|degrees|°|rad|ms|us|px|pixels|volts?|counts)([_/]s)?$/i;

/** One cell of a header. */
export interface Heading {
  /** As written. */
  text: string;
  /** Without the unit, in the form that `nameKey` gives. */
  key: string;
  /** As written; it need not be one that is known. */
  unit?: string;
  /** The column of the log format that this name stands for. */
  meaning?: ColumnName;
}

/** Makes names comparable: `S X`, `s-x` and `s_x` are all `sx`. */
export function nameKey(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** Reads `s_x`, `S x [mm]`, `Time (ms)`, `alpha_x / deg` or `t_ms`. */
export function parseHeading(text: string): Heading {
  const [name, unit] = splitUnit(text.slice(0, 200).replaceAll("º", "°").normalize("NFKC"));
  const key = nameKey(name);
  const meaning = ALIASES.get(key);
  return { text, key, meaning, unit: unit ?? (meaning === "t" && parseUnit(key) ? key : undefined) };
}

function splitUnit(text: string): [name: string, unit?: string] {
  const bracketed = /^(.+?)[[({]([^[({]*)[\])}]$/.exec(text);
  if (bracketed && !/^[xy]$/i.test(bracketed[2])) {
    return /^(-|t|k|)$/.test(bracketed[2].trim()) ? [bracketed[1]] : [bracketed[1], bracketed[2].trim()];
  }
  for (const { index, 0: separator } of text.matchAll(/[ _]in[ _]|[_ /,]+/g)) {
    const [name, unit] = [text.slice(0, index), text.slice(index + separator.length)];
    if (ALIASES.has(nameKey(text))) break;
    if (SURE_UNIT.test(unit) || (ALIASES.has(nameKey(name)) && parseUnit(unit))) return [name, unit];
  }
  return [text];
}
