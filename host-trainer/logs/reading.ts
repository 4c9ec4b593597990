import type { Axis } from "../../shared/gains.js";
import { InputError } from "../errors.js";
import { findSpikes, mendRepeatedFrames } from "./camera-faults.js";
import type { ColumnFlag } from "./column-flag.js";
import { type AxisChannels, type Channel, completeAxes, mapColumns, rises } from "./columns.js";
import { LARGEST_POSITION, questionUnits } from "./plausibility.js";
import { describeColumn, type Table } from "./table/table.js";
import { evenTiming, measureTiming, type RowTiming } from "./timing.js";

/** One file's rows in SI units, on the file's own clock. */
export interface Reading {
  table: Table;
  /** The time column, if there is one. */
  clock?: Channel;
  /** s, one entry a row. */
  time: Float64Array;
  timing: RowTiming;
  axes: Map<Axis, AxisChannels>;
  /** The numbers of the sound rows, in unbroken runs. */
  runs: number[][];
  warnings: string[];
}

/** Collects the lines that each kind of damage touched, so that one warning counts them all. */
class Damage {
  readonly #kinds = new Map<string, { count: number; lines: number[] }>();

  /** `what` has a `#` for the count, and `(s)` for a plural ending. */
  note(what: string, line: number): void {
    const kind = this.#kinds.get(what) ?? { count: 0, lines: [] };
    if (kind.count++ < 3) kind.lines.push(line);
    this.#kinds.set(what, kind);
  }

  noteAll(what: string, count: number, firstLines: number[]): void {
    this.#kinds.set(what, { count, lines: firstLines });
  }

  warnings(): string[] {
    return [...this.#kinds].map(([what, { count, lines }]) => {
      const text = `${what} (line(s) ${lines.join(", ")}${count > lines.length ? ", …" : ""}).`;
      return text.replace("#", String(count)).replaceAll("(s)", count === 1 ? "" : "s");
    });
  }
}

/** Gives a table's columns their meaning, and finds the rows that are sound. `dt` is in s. */
export function toReading(table: Table, flags: ColumnFlag[], dt: number | undefined): Reading {
  const warnings: string[] = [];
  const warn = (warning: string): void => void warnings.push(warning);
  const channels = mapColumns(table, flags);
  const axes = completeAxes(table, channels, warn);
  const clock = channels.t;
  const { time, timing } = clock ? readClock(table, clock) : countRows(table, dt);
  const reading: Reading = { table, clock, time, timing, axes, runs: [], warnings };

  // A wrong unit of time would make every rate look wrong, and has a message of its own.
  if (timing.step < 1) for (const axis of axes.values()) questionUnits(table.name, axis, time, warn);
  const damage = new Damage();
  for (const { reason, count, lines } of table.skipped)
    damage.noteAll(`skipped # line(s) ${reason}`, count, lines);
  const sound = findSoundRows(reading, damage);
  reading.runs = findRuns(reading, sound, damage);
  warnings.push(...damage.warnings());
  mendFrames(reading, sound);
  return reading;
}

function readClock(table: Table, { column, values }: Channel): Pick<Reading, "time" | "timing"> {
  const timing = measureTiming(values);
  if (timing) return { time: values, timing };
  if (table.lines.length < 2)
    throw new InputError(`${table.name} has fewer than two rows. Record for longer.`);
  throw new InputError(
    `${table.name}: the time in ${describeColumn(column)} does not rise from row to row. Sort the rows by time, ` +
      "name another column with --column t=SOURCE, or give the step with --column t=none --dt SECONDS.",
  );
}

/** With no clock, a damaged line still took its step, and so leaves a gap. */
function countRows(table: Table, dt: number | undefined): Pick<Reading, "time" | "timing"> {
  if (dt === undefined) {
    const likely = table.columns.findLast(rises)?.position ?? "SOURCE";
    throw new InputError(
      `${table.name} has no time column that is known by name. ` +
        `Give the step with --dt SECONDS, or name the column with --column t=${likely}.`,
    );
  }
  let step = 0;
  const time = Float64Array.from(table.lines, (_, row) => dt * (step += table.afterDamage[row] ? 2 : 1));
  return { time, timing: evenTiming(dt) };
}

/** 1 for each row whose values can all be used. */
function findSoundRows({ table, time, axes }: Reading, damage: Damage): Uint8Array {
  const sound = new Uint8Array(time.length).fill(1);
  const drop = (row: number, reason: string): void => {
    if (sound[row]) damage.note(`dropped # row(s) ${reason}`, table.lines[row]);
    sound[row] = 0;
  };
  const dropWhere = (values: Float64Array, isBad: (value: number) => boolean, reason: string): void => {
    for (let row = 0; row < values.length; row++) if (isBad(values[row])) drop(row, reason);
  };
  if (table.endsShort) drop(time.length - 1, "cut short at the end of the file");
  for (const { s } of axes.values()) {
    dropWhere(s.values, Number.isNaN, "with no ball, or no readable position");
    dropWhere(
      s.values,
      (position) => Math.abs(position) > 2 * LARGEST_POSITION,
      "with an impossible position",
    );
    for (const row of findSpikes(s.values)) drop(row, "where the position jumps away and back");
  }
  const others = [...axes.values()].flatMap(({ v, alpha, omega, u }) => [v, alpha, omega, u]);
  for (const values of [time, ...others.map((channel) => channel?.values)]) {
    if (values) dropWhere(values, (value) => !Number.isFinite(value), "with an empty or unreadable cell");
  }
  return sound;
}

function findRuns({ table, clock, time, timing }: Reading, sound: Uint8Array, damage: Damage): number[][] {
  const runs: number[][] = [];
  for (let row = 0; row < time.length; row++) {
    if (!sound[row]) continue;
    const line = table.lines[row];
    const step = sound[row - 1] ? time[row] - time[row - 1] : NaN;
    if (step === 0) {
      damage.note("dropped # row(s) with the same time as the row before", line);
      continue;
    }
    if (step >= timing.shortest && step <= timing.longest) {
      runs[runs.length - 1].push(row);
      continue;
    }
    runs.push([row]);
    if (Number.isNaN(step) || !clock || table.afterDamage[row]) continue;
    damage.note(`split the log at # ${step < timing.shortest ? "reset(s)" : "gap(s)"} in time`, line);
  }
  return runs;
}

function mendFrames({ time, timing, axes, warnings }: Reading, sound: Uint8Array): void {
  const positions = [...axes.values()].map(({ s }) => s.values);
  const soundTime = time.map((t, row) => (sound[row] ? t : NaN));
  const count = mendRepeatedFrames(positions, soundTime, timing.longest);
  if (count === 0) return;
  for (const axis of axes.values()) axis.v = undefined;
  warnings.push(`${count} rows repeat the camera frame before them, so their positions were interpolated.`);
}
