import { AXES } from "../../shared/gains.js";
import { option } from "../controls.js";
import { InputError } from "../errors.js";
import { mendRepeatedFrames } from "./camera-faults.js";
import { type ColumnFlag, columnFlag } from "./column-flag.js";
import {
  type Channel,
  type Channels,
  completeAxes,
  explainUnnamed,
  findColumns,
  toChannels,
} from "./columns.js";
import { type Excerpt, isOwnRecording, type Log } from "./log.js";
import { liveliest, rises } from "./meaning/excerpt.js";
import { doubtRoles, neverSeen, noCommand } from "./meaning/missing.js";
import { checkRates } from "./meaning/rates.js";
import { Relations } from "./meaning/relations.js";
import { Roles } from "./meaning/roles.js";
import { findSeenFlag, saysLost } from "./meaning/seen.js";
import { questionSizes } from "./meaning/sizes.js";
import type { ColumnName } from "./names.js";
import { Damage, findRuns, findSoundRows, type Rows } from "./sound-rows.js";
import { stepForClock, TRIAL_STEP } from "./step.js";
import { type Column, describeColumn, type Table } from "./table/table.js";
import { evenTiming, measureTiming } from "./timing.js";

/** One file, read. */
export interface Reading extends Rows, Pick<Log, "origins" | "doubts" | "warnings"> {
  /** The numbers of the sound rows, in unbroken runs. */
  runs: Uint32Array[];
  excerpt?: Excerpt;
}

/** What the columns of `excerpt`, a copy of some of a table's rows, are to each other, and which of them `found` means. */
function rolesIn(
  excerpt: Table,
  found: ReadonlyMap<ColumnName, Column>,
  step: number,
): [Roles, Map<ColumnName, Column>] {
  const read = new Map([...found].map(([name, { position }]) => [name, excerpt.columns[position - 1]]));
  return [new Roles(excerpt.columns, new Relations(step)), read];
}

const positionsIn = (found: ReadonlyMap<ColumnName, Column>): Column[] =>
  AXES.flatMap((axis) => found.get(`s_${axis}`) ?? []);

/** Stops unless an axis has both a position and a command. */
function checkComplete(table: Table, found: ReadonlyMap<ColumnName, Column>, dt: number | undefined): void {
  if (AXES.some((axis) => found.has(`s_${axis}`) && found.has(`u_${axis}`))) return;
  const excerpt = liveliest(table);
  const [roles, read] = rolesIn(excerpt, found, dt ?? TRIAL_STEP);
  throw new InputError(
    neverSeen(table, positionsIn(found)) ??
      noCommand(excerpt, roles, positionsIn(read)) ??
      explainUnnamed(table, found),
  );
}

/**
 * Gives a table's columns their meaning, and finds the rows that are sound. It overwrites the table's values.
 * `dt` is in s.
 */
export function toReading(
  table: Table,
  flags: ColumnFlag[],
  dt: number | undefined,
  trusted: boolean,
): Reading {
  const warnings = [...table.notes];
  const warn = (warning: string): void => void warnings.push(warning);
  const found = findColumns(table, flags);
  checkComplete(table, found, dt);
  const excerpt = trusted || isOwnRecording(table) ? undefined : liveliest(table);
  const channels = toChannels(table, found, flags);
  const axes = completeAxes(channels, warn);
  const clock = channels.t;
  const { time, timing } = clock ? readClock(table, clock) : countRows(table, dt);
  const rows: Rows = { table, clock, time, timing, axes, seen: findSeen(table, channels, flags) };

  const damage = new Damage(table);
  // A wrong unit of time would make every rate look wrong, and has a message of its own.
  for (const axis of timing.step < 1 ? axes.values() : []) {
    questionSizes(table.name, axis, warn);
    checkRates(table.name, axis, time, warn);
  }
  const sound = findSoundRows(rows, damage);
  const unseen = sound.includes(1) ? undefined : neverSeen(table, positionsIn(found));
  if (unseen) throw new InputError(unseen);
  const runs = findRuns(rows, sound, damage);
  warnings.push(...damage.warnings());
  mendFrames(rows, sound, warn);

  const origins = Object.fromEntries(Object.values(channels).map(({ name, origin }) => [name, origin]));
  if (rows.seen && !channels.seen)
    origins.seen = { position: rows.seen.column.position, scale: 1, scaledByHand: false };
  const roles = excerpt && rolesIn(excerpt, found, timing.step);
  const doubts = [...axes.keys()].flatMap((axis) => {
    const doubt = roles && doubtRoles(...roles, axis);
    return doubt ? [[axis, doubt] as const] : [];
  });
  const scaled = ({ name, column, origin }: Channel): [ColumnName, Float64Array | undefined] => [
    name,
    excerpt?.columns[column.position - 1].values.map((raw) => raw * origin.scale),
  ];
  const asWritten = excerpt && {
    step: timing.step,
    columns: Object.fromEntries(Object.values(channels).map(scaled)),
  };
  return { ...rows, runs, warnings, origins, doubts: Object.fromEntries(doubts), excerpt: asWritten };
}

function findSeen(table: Table, channels: Channels, flags: ColumnFlag[]): Rows["seen"] {
  const { seen } = channels;
  if (flags.some(({ name }) => name === "seen"))
    return seen && { column: seen.column, isLost: (row) => seen.values[row] <= 0 };
  const used = Object.values(channels).map(({ column }) => column.position);
  const positions = AXES.flatMap((axis) => channels[`s_${axis}`]?.values ?? []);
  const flag = findSeenFlag(
    table.columns.filter(({ position }) => !used.includes(position)),
    positions,
  );
  return flag && { column: flag.column, isLost: (row) => saysLost(flag, row) };
}

function readClock(table: Table, { column, values }: Channel): Pick<Rows, "time" | "timing"> {
  const timing = measureTiming(values);
  if (timing) return { time: values, timing };
  if (table.lines.length < 2)
    throw new InputError(`${table.name} has fewer than two rows. Record for longer.`);
  throw new InputError(
    `${table.name}: the time in ${describeColumn(column)} does not rise from row to row. Sort the rows by time, ` +
      `name another column with ${columnFlag("t", "SOURCE")}, or give the step with ${stepForClock("SECONDS")}.`,
  );
}

/** With no clock, a damaged line still took its step, and so leaves a gap. */
function countRows(table: Table, dt: number | undefined): Pick<Rows, "time" | "timing"> {
  if (dt === undefined) {
    const likely = table.columns.findLast(rises)?.position ?? "SOURCE";
    throw new InputError(
      `${table.name} has no time column that is known by name. ` +
        `Give the step with ${option("dt", table.statedStep ?? "SECONDS")}, or name the column with ${columnFlag("t", likely)}.`,
    );
  }
  let step = 0;
  const time = new Float64Array(table.lines.length).map(
    (_, row) => dt * (step += table.afterDamage[row] ? 2 : 1),
  );
  return { time, timing: evenTiming(dt) };
}

function mendFrames({ time, timing, axes }: Rows, sound: Uint8Array, warn: (warning: string) => void): void {
  const positions = [...axes.values()].map(({ s }) => s.values);
  const soundTime = sound.includes(0) ? time.map((t, row) => (sound[row] ? t : NaN)) : time;
  const count = mendRepeatedFrames(positions, soundTime, timing.longest);
  if (count === 0) return;
  for (const axis of axes.values()) axis.v = undefined;
  warn(`${count} rows repeat the camera frame before them, so their positions were interpolated.`);
}
