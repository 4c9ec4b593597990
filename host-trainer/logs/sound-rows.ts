// Which of a file's rows can be used, and where they run unbroken.
import type { Axis } from "../../shared/gains.js";
import { findHeldRows, findSpikes } from "./camera-faults.js";
import type { AxisChannels, Channel } from "./columns.js";
import { LARGEST_POSITION } from "./meaning/sizes.js";
import { type Column, describeColumn, type Table } from "./table/table.js";
import type { RowTiming } from "./timing.js";

/** One file's rows in SI units, on the file's own clock. */
export interface Rows {
  table: Table;
  /** The time column, if there is one. */
  clock?: Channel;
  /** s, one entry a row. */
  time: Float64Array;
  timing: RowTiming;
  axes: Map<Axis, AxisChannels>;
  /** The column that says whether the ball was seen, and what it says of a row. */
  seen?: { column: Column; isLost: (row: number) => boolean };
}

/** Each run costs memory, so a long log that is in shreds keeps only its longest. */
const MOST_RUNS = 4000;

/** Collects the lines that each kind of damage touched, so that one warning counts them all. */
export class Damage {
  readonly #kinds = new Map<string, { count: number; lines: number[] }>();

  constructor({ skipped }: Table) {
    for (const { reason, count, lines } of skipped)
      this.#kinds.set(`skipped # line(s) ${reason}`, { count, lines });
  }

  /** `what` has a `#` for the count, and `(s)` for a plural ending. */
  note(what: string, line: number): void {
    const kind = this.#kinds.get(what) ?? { count: 0, lines: [] };
    if (kind.count++ < 3) kind.lines.push(line);
    this.#kinds.set(what, kind);
  }

  warnings(): string[] {
    return [...this.#kinds].map(([what, { count, lines }]) => {
      const text = `${what} (line(s) ${lines.join(", ")}${count > lines.length ? ", …" : ""}).`;
      return text.replace("#", String(count)).replaceAll("(s)", count === 1 ? "" : "s");
    });
  }
}

/** 1 for each row whose values can all be used. */
export function findSoundRows({ table, time, timing, axes, seen }: Rows, damage: Damage): Uint8Array {
  const sound = new Uint8Array(time.length).fill(1);
  const dropper = (reason: string): ((row: number) => void) => {
    const what = `dropped # row(s) ${reason}`;
    return (row) => {
      if (sound[row]) damage.note(what, table.lines[row]);
      sound[row] = 0;
    };
  };
  const dropWhere = (isBad: (row: number) => boolean, reason: string): void => {
    const drop = dropper(reason);
    for (let row = 0; row < sound.length; row++) if (isBad(row)) drop(row);
  };
  const positions = [...axes.values()].map(({ s }) => s.values);
  if (table.endsShort) dropper("cut short at the end of the file")(time.length - 1);
  if (seen) dropWhere(seen.isLost, `with no ball, going by ${describeColumn(seen.column)}`);
  for (const values of positions) {
    dropWhere((row) => Number.isNaN(values[row]), "with no ball, or no readable position");
    dropWhere((row) => Math.abs(values[row]) > 2 * LARGEST_POSITION, "with an impossible position");
    findSpikes(values).forEach(dropper("where the position jumps away and back"));
  }
  const dropHeld = dropper("where the position stands still between jumps, as when the ball is lost");
  for (const { first, end } of findHeldRows(positions, timing.step)) {
    const isKnown = !sound[first + 1];
    for (let row = first + Number(isKnown); row < end; row++) dropHeld(row);
  }
  const others = [...axes.values()].flatMap(({ v, alpha, omega, u }) => [v, alpha, omega, u]);
  for (const values of [time, ...others.map((channel) => channel?.values)])
    if (values) dropWhere((row) => !Number.isFinite(values[row]), "with an empty or unreadable cell");
  return sound;
}

/** The numbers of the sound rows, in unbroken runs. */
export function findRuns(
  { table, clock, time, timing }: Rows,
  sound: Uint8Array,
  damage: Damage,
): Uint32Array[] {
  const rows = new Uint32Array(time.length);
  const starts: number[] = [];
  let count = 0;
  for (let row = 0; row < time.length; row++) {
    if (!sound[row]) continue;
    const step = sound[row - 1] ? time[row] - time[row - 1] : NaN;
    if (step === 0) {
      damage.note("dropped # row(s) with the same time as the row before", table.lines[row]);
      continue;
    }
    rows[count++] = row;
    if (step >= timing.shortest && step <= timing.longest) continue;
    starts.push(count - 1);
    if (Number.isNaN(step) || !clock || table.afterDamage[row]) continue;
    damage.note(
      `split the log at # ${step < timing.shortest ? "reset(s)" : "gap(s)"} in time`,
      table.lines[row],
    );
  }
  const lengths = Uint32Array.from(starts, (start, i) => (starts[i + 1] ?? count) - start);
  const shortest = lengths.toSorted().at(-MOST_RUNS) ?? 0;
  const runs: Uint32Array[] = [];
  let spare = MOST_RUNS - lengths.reduce((longer, length) => longer + Number(length > shortest), 0);
  starts.forEach((start, i) => {
    if (lengths[i] > shortest || (lengths[i] === shortest && spare-- > 0))
      runs.push(rows.subarray(start, start + lengths[i]));
    else
      damage.note("dropped # short piece(s) between gaps, as there are too many", table.lines[rows[start]]);
  });
  return runs;
}
