import { AXES, type Axis } from "../../shared/gains.js";
import { InputError } from "../errors.js";
import type { ColumnFlag } from "./column-flag.js";
import { COLUMN_NAMES, type ColumnName, nameKey, type Signal, SIGNALS } from "./names.js";
import { type Column, describeColumn, type Table } from "./table/table.js";
import { type Dimension, parseUnit, PER_SECOND } from "./units.js";

/** A column that has been given a meaning. */
export interface Channel {
  name: ColumnName;
  column: Column;
  /** In SI units; NaN where the cell holds no number. */
  values: Float64Array;
  /** What the heading or the flag says it measures. */
  dimension?: Dimension;
  /** The user gave its scale as a number. */
  scaledByHand: boolean;
}

export type Channels = Partial<Record<ColumnName, Channel>>;
export type AxisChannels = Partial<Record<Signal, Channel>> & Record<"s" | "u", Channel>;

const DIMENSIONS: Record<Signal | "t", Dimension[]> = {
  t: ["time"],
  s: ["length"],
  v: ["speed"],
  alpha: ["angle"],
  omega: ["turn rate"],
  u: ["current", "angle"],
};

/** Gives columns their meaning: from the flags first, and then from the header. */
export function mapColumns(table: Table, flags: ColumnFlag[]): Channels {
  const channels: Channels = {};
  for (const [name, column] of findColumns(table, flags)) {
    channels[name] = toChannel(table, column, flags.find((flag) => flag.name === name) ?? { name, zero: 0 });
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
  throw new InputError(`${table.name} has no column ${source} for --column ${name}. ${listColumns(table)}.`);
}

/** The format's own name wins over another word for it. A column with no numbers counts as absent, if it may be. */
function findNamed(table: Table, columns: Column[], name: ColumnName): Column | undefined {
  const optional = /^(v|alpha|omega)_/.test(name);
  const found = columns.filter(
    ({ heading, values }) => heading?.meaning === name && !(optional && values.every(Number.isNaN)),
  );
  const exact = found.filter(({ heading }) => heading?.key === nameKey(name));
  return found.length === 0 ? undefined : onlyOne(table, exact.length > 0 ? exact : found, name);
}

function onlyOne(table: Table, columns: Column[], name: ColumnName): Column {
  if (columns.length === 1) return columns[0];
  throw new InputError(
    `${table.name}: ${columns.map(describeColumn).join(" and ")} could each be ${name}. ` +
      `Choose by position, such as --column ${name}=${columns[0].position}.`,
  );
}

function toChannel(table: Table, column: Column, flag: Omit<ColumnFlag, "source">): Channel {
  const { name, zero } = flag;
  if (column.values.every(Number.isNaN)) {
    const cure = name.startsWith("s_") ? "Check that the camera sees the ball, or name" : "Name";
    throw new InputError(
      `${table.name}: ${describeColumn(column)} is read as ${name}, but holds no plain numbers. ` +
        `${cure} another column with --column ${name}=SOURCE.`,
    );
  }
  const stated = flag.scale === undefined ? column.heading?.unit : undefined;
  const unit = stated === undefined ? flag.unit : parseUnit(stated);
  const wanted = DIMENSIONS[name.split("_")[0] as Signal | "t"];
  const suits = unit && (wanted.includes(unit.dimension) || wanted[0] === PER_SECOND[unit.dimension]);
  if (!suits && (unit ?? stated)) {
    throw new InputError(
      `${table.name}: ${describeColumn(column)} is read as ${name}, but ${stated ? `"${stated}"` : "its SCALE"} ` +
        `is not a known unit of ${wanted.join(" or ")}. Give the factor to SI units: ` +
        `--column ${name}=${column.position}:SCALE[:ZERO].`,
    );
  }
  const scale = flag.scale ?? unit?.scale ?? 1;
  return {
    name,
    column,
    values: column.values.map((raw) => (raw - zero) * scale),
    dimension: unit?.dimension,
    scaledByHand: flag.scale !== undefined && !flag.unit,
  };
}

/** The axes that have both a position and a command. At least one must. */
export function completeAxes(
  table: Table,
  channels: Channels,
  warn: (warning: string) => void,
): Map<Axis, AxisChannels> {
  const axes = new Map<Axis, AxisChannels>();
  for (const axis of AXES) {
    const [s, v, alpha, omega, u] = SIGNALS.map((signal) => channels[`${signal}_${axis}`]);
    if (s && u) axes.set(axis, { s, v, alpha, omega: alpha && omega, u });
  }
  if (axes.size === 0) throw new InputError(explainMissing(table, channels));
  for (const axis of AXES) {
    const [s, u] = [channels[`s_${axis}`], channels[`u_${axis}`]];
    if (!s !== !u) warn(`the ${axis} axis is left out, because no column gives ${s ? "u" : "s"}_${axis}.`);
  }
  return axes;
}

/** Whether a column only ever rises, as a clock or a row number does. */
export function rises({ values }: Column): boolean {
  let [up, down] = [0, 0];
  for (let k = 1; k < values.length; k++) {
    up += Number(values[k] > values[k - 1]);
    down += Number(values[k] < values[k - 1]);
  }
  return up > values.length / 2 && down <= up / 100;
}

function explainMissing(table: Table, channels: Channels): string {
  const position = channels.s_x ?? channels.s_y;
  const signals = table.columns.filter((column) => column !== channels.t?.column && !rises(column));
  if (signals.length === 1 && table.lines.length > 10) {
    return (
      `${table.name} has no command column: besides time, it holds only ${describeColumn(signals[0])}. ` +
      "Record the command (the tilt or the motor current) together with the ball's position."
    );
  }
  const hasCommand = channels.u_x ?? channels.u_y;
  const axis = (position ?? hasCommand)?.name.slice(-1) ?? "x";
  const missing = [...(position ? [] : ["position"]), ...(position || !hasCommand ? ["command"] : [])];
  const flags = missing.map((what) => `--column ${what === "position" ? "s" : "u"}_${axis}=SOURCE`);
  return (
    `${table.name} has no ${missing.join(" column and no ")} column that is known by name. ` +
    `${listColumns(table)}. Say which is which with ${flags.join(" ")}, ` +
    `or let "ballplate inspect" work it out.`
  );
}
