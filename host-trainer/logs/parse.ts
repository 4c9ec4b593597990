import { type Controls, LIBRARY_CONTROLS, option, wordFor } from "../controls.js";
import { InputError, withCode } from "../errors.js";
import { parseColumnFlags } from "./column-flag.js";
import type { AxisChannels } from "./columns.js";
import type { Log, Series } from "./log.js";
import { type Reading, toReading } from "./reading.js";
import { exactSampler, gridSampler, type Sampler } from "./resample.js";
import { differences } from "./statistics.js";
import { chooseStep, inMilliseconds, keepsItsRows } from "./step.js";
import type { Table } from "./table/table.js";
import { parseTable } from "./table/text-table.js";

const LOG_FORMAT = 1;
const MOST_RESAMPLED = 1_000_000;

export interface LogOptions {
  /** Each as `NAME=SOURCE[:SCALE[:ZERO]]`, like the `--column` flag. */
  columns?: readonly string[];
  /** s: the step of a log with no time column. A log that has one is resampled to it. */
  dt?: number;
}

/**
 * Turns the text of a log into clean samples in SI units. `name` stands for it in messages.
 *
 * @example parseLog(text, { columns: ["s_x=2:mm", "u_x=3:deg"], dt: 0.02 })
 */
export function parseLog(text: string, options: LogOptions = {}, name = "The log"): Log {
  const table = withCode("bad-log", () => parseTable(text, name));
  return wordedFor(LIBRARY_CONTROLS, tablesToLog([table], options));
}

/** A log whose warnings and doubts name a front end's own controls. */
export function wordedFor(controls: Controls, log: Log): Log {
  const doubts = Object.entries(log.doubts ?? {}).map(
    ([axis, text]) => [axis, wordFor(controls, text)] as const,
  );
  const warnings = log.warnings.map((text) => wordFor(controls, text));
  return { ...log, warnings, doubts: Object.fromEntries(doubts) };
}

/**
 * Joins the tables of one rig into a log, and overwrites their values. No stretch spans two of them. Columns that are
 * `trusted` to be what they are read as get no `doubts`.
 */
export function tablesToLog(
  tables: Table[],
  { columns = [], dt: requested }: LogOptions,
  trusted = false,
): Log {
  if (tables.length === 0) throw new InputError("Name at least one log.");
  if (requested !== undefined && !(requested > 0))
    throw new InputError(`${option("dt")} must be more than 0 seconds.`);
  const flags = parseColumnFlags(columns);
  return withCode("bad-log", () => {
    tables.forEach(checkFormat);
    return joinReadings(
      tables.map((table) => toReading(table, flags, requested, trusted)),
      requested,
    );
  });
}

function joinReadings(readings: Reading[], requested: number | undefined): Log {
  checkSameRig(readings);
  const log: Log = {
    dt: chooseStep(readings, requested),
    axes: {},
    metadata: {},
    warnings: [],
    origins: readings[0].origins,
    excerpts: readings.map(({ excerpt }) => excerpt),
  };
  for (const reading of readings) append(log, reading);
  return log;
}

function checkFormat({ name, metadata }: Table): void {
  if (!(Number(metadata.format) > LOG_FORMAT)) return;
  throw new InputError(
    `${name} has log format ${metadata.format}, and this version reads format ${LOG_FORMAT}. Update ballplate.`,
  );
}

function checkSameRig(readings: Reading[]): void {
  const describe = ({ axes }: Reading): string =>
    [...axes].map(([axis, { alpha }]) => `${axis} ${alpha ? "with" : "without"} a plate angle`).join(" and ");
  const [first] = readings;
  const other = readings.find((reading) => describe(reading) !== describe(first));
  if (!other) return;
  throw new InputError(
    `${first.table.name} has ${describe(first)}, but ${other.table.name} has ${describe(other)}. ` +
      "Train on logs that have the same columns.",
  );
}

function append(log: Log, reading: Reading): void {
  const { table, time, timing, runs, warnings } = reading;
  const exact = keepsItsRows(reading, log.dt);
  // The device's velocity is the difference over its own step, which a rate logged at another step is not.
  const axes = [...reading.axes].map(
    ([axis, all]) => [axis, exact ? all : { ...all, v: undefined }] as const,
  );
  const derives = axes.some(([, { v, alpha, omega }]) => !v || (alpha && !omega));
  const seconds = runs.reduce((sum, rows) => sum + time[rows[rows.length - 1]] - time[rows[0]], 0);
  if (!exact && seconds / log.dt > Math.max(1.01 * time.length, MOST_RESAMPLED)) {
    throw new InputError(
      `${table.name} would have more than ${MOST_RESAMPLED.toLocaleString("en")} rows at a step of ${inMilliseconds(log.dt)}, ` +
        `which is the limit for a log that is made finer. Use a part of it, or a longer ${option("dt")}.`,
    );
  }
  let added = 0;
  let end = NaN;
  for (const rows of runs) {
    const gap = Math.round((time[rows[0]] - end) / log.dt) - (derives ? 0 : 1);
    const sampler = exact ? exactSampler(rows) : gridSampler(rows, time, log.dt);
    for (const [axis, channels] of axes) {
      const series = toSeries(channels, sampler, log.dt, derives);
      if (series.position.length < 2) continue;
      (log.axes[axis] ??= { servo: !channels.alpha, stretches: [] }).stretches.push(
        exact && gap > 0 ? { ...series, gap } : series,
      );
      end = time[rows[rows.length - 1]];
      added++;
    }
  }
  if (added === 0) {
    const why = warnings.length > 0 ? `: ${warnings.join(" ")}` : ".";
    throw new InputError(`${table.name} has too few sound rows in a run to use${why} Record it again.`);
  }

  if (!exact) {
    const steps = `${timing.even ? "steps" : "uneven steps"} of ${timing.even ? "" : "about "}`;
    warnings.push(
      `its ${steps}${inMilliseconds(timing.step)} were resampled to ${inMilliseconds(log.dt)}, ` +
        "the step that the gains are for." +
        (reading.clock ? ` ${option("dt")} chooses another.` : ""),
    );
  }
  log.warnings.push(...warnings.map((warning) => `${table.name}: ${warning}`));
  log.doubts = { ...reading.doubts, ...log.doubts };
  log.metadata = { ...table.metadata, ...log.metadata };
}

/** A rate that is not logged is the backward difference. With `derives`, the first sample, which has none, goes. */
function toSeries(
  { s, v, alpha, omega, u }: AxisChannels,
  sampler: Sampler,
  dt: number,
  derives: boolean,
): Series {
  const trim = (values: Float64Array): Float64Array => values.subarray(derives ? 1 : 0);
  const slope = (values: Float64Array): Float64Array => differences(values).map((change) => change / dt);
  const position = sampler.measured(s.values);
  const angle = alpha && sampler.measured(alpha.values);
  const zeros = (): Float64Array => trim(new Float64Array(position.length));
  return {
    position: trim(position),
    velocity: v ? trim(sampler.measured(v.values)) : slope(position),
    angle: angle ? trim(angle) : zeros(),
    rate: omega ? trim(sampler.measured(omega.values)) : angle ? slope(angle) : zeros(),
    command: trim(sampler.held(u.values)),
  };
}
