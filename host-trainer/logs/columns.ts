import { AXES, type Axis } from "../../shared/gains.js";
import { action, ifOffered, option } from "../controls.js";
import { InputError } from "../errors.js";
import { rounded } from "../rounding.js";
import { type ColumnFlag, columnFlag } from "./column-flag.js";
import type { Origin } from "./log.js";
import { CHECK_SENSOR } from "./meaning/missing.js";
import { COLUMN_NAMES, type ColumnName, nameKey, type Signal, SIGNALS } from "./names.js";
import { type Column, describeColumn, type Table } from "./table/table.js";
import { type Dimension, isRawUnit, parseUnit, PER_SECOND } from "./units.js";

/** A column that has been given a meaning. */
export interface Channel {
  name: ColumnName;
  column: Column;
  /** In SI units; NaN where the cell holds no number. */
  values: Float64Array;
  /** What the heading or the flag says it measures. */
  dimension?: Dimension;
  origin: Origin;
}

export type Channels = Partial<Record<ColumnName, Channel>>;
export type AxisChannels = Partial<Record<Signal, Channel>> & Record<"s" | "u", Channel>;

const DIMENSIONS: Record<Signal | "t" | "seen", Dimension[]> = {
  seen: [],
  t: ["time"],
  s: ["length"],
  v: ["speed"],
  alpha: ["angle"],
  omega: ["turn rate"],
  u: ["current", "angle"],
};

/** Brings the columns that `findColumns` gave to SI units. A long log has no room for copies, so this overwrites them. */
export function toChannels(
  table: Table,
  found: ReadonlyMap<ColumnName, Column>,
  flags: ColumnFlag[],
): Channels {
  const channels: Channels = {};
  const waiting = [...found.values()];
  for (const [name, column] of found) {
    waiting.shift();
    const own = waiting.includes(column) ? { ...column, values: column.values.slice() } : column;
    channels[name] = toChannel(table, own, flags.find((flag) => flag.name === name) ?? { name });
  }
  return channels;
}

/** The column that each name stands for, whatever its unit. */
export function findColumns(table: Table, flags: ColumnFlag[]): Map<ColumnName, Column> {
  const found = new Map<ColumnName, Column>();
  const free = new Set(table.columns);
  for (const flag of flags) {
    if (flag.source === "none") continue;
    const column = findSource(table, flag);
    found.set(flag.name, column);
    free.delete(column);
  }
  for (const name of COLUMN_NAMES) {
    if (flags.some((flag) => flag.name === name)) continue;
    const column = findNamed(table, [...free], name);
    if (column) found.set(name, column);
  }
  return found;
}

function listColumns({ columns }: Table): string {
  if (!columns[0].heading) return `It has ${columns.length} columns and no header`;
  const names = columns.map(({ position, heading }) => `${position} "${heading?.text.slice(0, 40) ?? ""}"`);
  return `Its columns are ${names.join(", ")}`;
}

function findSource(table: Table, { name, source }: ColumnFlag): Column {
  const tests: ((column: Column) => boolean)[] = [
    ({ position }) => String(position) === source,
    ({ heading }) => heading?.text === source,
    ({ heading }) =>
      heading !== undefined && [heading.key, nameKey(heading.text)].includes(nameKey(source) || source),
  ];
  const found = tests.map((test) => table.columns.filter(test)).find((columns) => columns.length > 0);
  if (found) return onlyOne(table, found, name);
  throw new InputError(
    `${table.name} has no column ${source} for ${option("columns", name)}. ${listColumns(table)}.`,
  );
}

/** A known unit wins over pixels or counts, and then the format's own name. An empty column is absent, if it may be. */
function findNamed(table: Table, columns: Column[], name: ColumnName): Column | undefined {
  const optional = /^(v|alpha|omega)_/.test(name);
  const found = columns.filter(
    ({ heading, values }) => heading?.meaning === name && !(optional && values.every(Number.isNaN)),
  );
  const scaled = found.filter(({ heading }) => !isRawUnit(heading?.unit ?? ""));
  const exact = scaled.filter(({ heading }) => heading?.key === nameKey(name));
  const best = [exact, scaled, found].find(({ length }) => length > 0);
  return best && onlyOne(table, best, name);
}

function onlyOne(table: Table, columns: Column[], name: ColumnName): Column {
  if (columns.length === 1) return columns[0];
  throw new InputError(
    `${table.name}: ${columns.map(describeColumn).join(" and ")} could each be ${name}. ` +
      `Choose by position, such as ${columnFlag(name, columns[0].position)}.`,
  );
}

/** Stops at a flag's unit that is not the one that the file gives. A SCALE in digits is taken as meant. */
function checkUnit({ name: file }: Table, column: Column, { name, unit }: Omit<ColumnFlag, "source">): void {
  const stated = column.heading?.unit;
  if (!unit || stated === undefined) return;
  const known = parseUnit(stated);
  if (known ? known.scale === unit.scale : !isRawUnit(stated)) return;
  const flag = (scale?: number | string): string => columnFlag(name, column.position, scale);
  const digits = rounded(unit.scale * (unit.spelling.startsWith("-") ? -1 : 1), 6);
  throw new InputError(
    `${file} says that ${describeColumn(column)} is in "${stated}", but ${option("columns", name)} says ${unit.spelling}. ` +
      (known
        ? `Leave the unit out, as in ${flag()}. `
        : `Give what one "${stated}" is in SI units, as ${flag("SCALE[:ZERO]")}. `) +
      `If the file is wrong, give the scale in digits: ${flag(digits)}.`,
  );
}

function toChannel(table: Table, column: Column, flag: Omit<ColumnFlag, "source">): Channel {
  const { name, zero } = flag;
  const { values, position } = column;
  if (values.every(Number.isNaN)) {
    const found = `${table.name}: ${describeColumn(column)} is read as ${name}, but holds no plain numbers`;
    const other = `another column with ${columnFlag(name, "SOURCE")}.`;
    throw new InputError(
      name.startsWith("s_")
        ? `${found}, as if the ball was never seen. ${CHECK_SENSOR} Or name ${other}`
        : `${found}. Name ${other}`,
    );
  }
  const stated = flag.scale === undefined && name !== "seen" ? column.heading?.unit : undefined;
  const unit = stated === undefined ? flag.unit : parseUnit(stated);
  const wanted = DIMENSIONS[name.split("_")[0] as Signal | "t" | "seen"];
  const suits = unit && (wanted.includes(unit.dimension) || wanted[0] === PER_SECOND[unit.dimension]);
  if (!suits && (unit ?? stated)) {
    throw new InputError(
      `${table.name}: ${describeColumn(column)} is read as ${name}, but ${stated ? `"${stated}"` : "its SCALE"} ` +
        `is not a known unit of ${wanted.join(" or ") || "a flag"}. Give the factor to SI units: ` +
        `${columnFlag(name, position, "SCALE[:ZERO]")}.${/^(v|omega)_/.test(name) ? ` Or have it derived: ${columnFlag(name, "none")}.` : ""}`,
    );
  }
  checkUnit(table, column, flag);
  const scale = flag.scale ?? unit?.scale ?? 1;
  if (scale !== 1 || zero)
    for (let row = 0; row < values.length; row++) values[row] = (values[row] - (zero ?? 0)) * scale;
  const scaledByHand = flag.scale !== undefined && !flag.unit;
  const origin = {
    position,
    scale,
    zero,
    unit: flag.unit?.spelling,
    stated: column.heading?.unit !== undefined,
    scaledByHand,
  };
  return { name, column, values, dimension: unit?.dimension, origin };
}

/** The axes that have both a position and a command. */
export function completeAxes(channels: Channels, warn: (warning: string) => void): Map<Axis, AxisChannels> {
  const axes = new Map<Axis, AxisChannels>();
  for (const axis of AXES) {
    const [s, v, alpha, omega, u] = SIGNALS.map((signal) => channels[`${signal}_${axis}`]);
    if (s && u) axes.set(axis, { s, v, alpha, omega: alpha && omega, u });
    else if (s ?? u) warn(`the ${axis} axis is left out, because no column gives ${s ? "u" : "s"}_${axis}.`);
  }
  return axes;
}

/** Says which of the position and the command no column is known for. */
export function explainUnnamed(table: Table, found: ReadonlyMap<ColumnName, Column>): string {
  const [position, command] = (["s", "u"] as const).map((signal) =>
    AXES.find((axis) => found.has(`${signal}_${axis}`)),
  );
  const missing = [...(position ? [] : ["position"]), ...(position || !command ? ["command"] : [])];
  const flags = missing.map((what) =>
    columnFlag(`${what === "position" ? "s" : "u"}_${position ?? command ?? "x"}`, "SOURCE"),
  );
  return (
    `${table.name} has no ${missing.join(" column and no ")} column that is known by name. ` +
    `${listColumns(table)}. Say which is which with ${flags.join(" ")}` +
    `${ifOffered(`, or ${action("inspect")} to work it out`)}.`
  );
}
