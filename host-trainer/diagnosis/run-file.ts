// A tracking run as a log: the log format's own columns, then the path, and `#` lines with what the rig had stored.
import { decodeGains, encodeGains } from "../../shared/gains-blob.js";
import { AXES, type Gains } from "../../shared/gains.js";
import { commandLimit } from "../../shared/mixing.js";
import { decodeSettings, encodeSettings } from "../../shared/settings-blob.js";
import { halfWidths, isServoRig, type Settings } from "../../shared/settings.js";
import { fromHex, toHex } from "../bytes.js";
import { action, ifOffered, option } from "../controls.js";
import { InputError } from "../errors.js";
import { shortFloat } from "../files/float.js";
import { logCells, logColumns } from "../link/log-row.js";
import { type Sample, type Status, stepsBetween } from "../link/telemetry.js";
import type { Table } from "../logs/table/table.js";
import { isSteering, isUnpoweredRest } from "./observed.js";

const FORMAT = 1;
/** The values of the `stage` column. */
const STAGES = { calming: 0, approaching: 1, onPath: 2 };

/** All that a diagnosis and its report need. */
export interface RecordedRun {
  samples: readonly Sample[];
  settings: Settings;
  gains?: Gains;
  /** The path's name. */
  path?: string;
  /** The firmware and the board that it ran on. */
  rig?: string;
  /** Why it ended early. */
  failure?: string;
}

export function rigWords({ firmware, board }: Status): string {
  return `${firmware} on ${board}`;
}

function columnsOf(settings: Settings): string[] {
  return [...logColumns(settings), "r_x", "r_y", "stage"];
}

function remark(key: string, value: string | number | undefined): string {
  return value === undefined ? "" : `# ${key}: ${String(value).replace(/\s+/g, " ")}\n`;
}

/** Makes a run's file piece by piece. It is a valid file after every piece. */
export class RunWriter {
  readonly #run: Omit<RecordedRun, "samples">;
  #step = 0;
  #last: Sample | undefined;

  constructor(run: Omit<RecordedRun, "samples">) {
    this.#run = run;
  }

  /** The next row, with the file's head before the first. A sample outside track mode, or in a rest with the motors off, has none. */
  row(sample: Sample): string {
    if (sample.mode !== "track") return "";
    const { settings } = this.#run;
    const head = this.#last ? "" : this.#head();
    this.#step += stepsBetween(this.#last ?? sample, sample);
    this.#last = sample;
    if (isUnpoweredRest(sample)) return head;
    const cells = logCells(settings, this.#step, sample, sample.ball === "seen");
    const references = sample.axes.map(({ reference }) => shortFloat(reference));
    const stage = STAGES[sample.onPath ? "onPath" : isSteering(sample) ? "approaching" : "calming"];
    return `${head}${[...cells, ...references, stage].join(",")}\n`;
  }

  /** The last line of a run that ended early. */
  failure(words: string): string {
    return remark("failure", words);
  }

  #head(): string {
    const { settings, gains, path, rig } = this.#run;
    return [
      remark("format", FORMAT),
      remark("firmware", rig),
      remark("path", path),
      remark("limit", shortFloat(commandLimit(settings))),
      remark("half-width", shortFloat(Math.min(...halfWidths(settings)))),
      remark("settings", toHex(encodeSettings(settings))),
      remark("gains", gains && toHex(encodeGains(gains))),
      `${columnsOf(settings).join(",")}\n`,
    ].join("");
  }
}

/** The whole file of a run. */
export function formatRun(run: RecordedRun): string {
  const writer = new RunWriter(run);
  const rows = run.samples.map((sample) => writer.row(sample));
  return rows.join("") + (run.failure === undefined ? "" : writer.failure(run.failure));
}

const RECORD_ONE = `To record one, ${action("run", "PATH")}${ifOffered(` with ${option("record", "FILE")}`)}.`;

const badRun = (text: string): InputError => new InputError(text, { code: "bad-log" });

function blobIn<Value>(
  { name, metadata }: Table,
  key: string,
  decode: (blob: Uint8Array) => Value,
): Value | undefined {
  if (!(key in metadata)) return undefined;
  try {
    return decode(fromHex(metadata[key]));
  } catch {
    throw badRun(
      `${name}: its "# ${key}:" line is damaged, or comes from a later version. Update ballplate, or record the run again.`,
    );
  }
}

/** The settings in a log's `#` lines, if it is a recorded run and they can be read. */
export function settingsOfLog(metadata: Partial<Record<string, string>>): Settings | undefined {
  try {
    return metadata.settings === undefined ? undefined : decodeSettings(fromHex(metadata.settings));
  } catch {
    return undefined;
  }
}

/** Nothing, if the row is damaged. */
function sampleIn(cell: (column: string) => number, settings: Settings): Sample | undefined {
  const stage = cell("stage");
  const seen = AXES.every((axis) => !Number.isNaN(cell(`s_${axis}`)));
  const axes = AXES.map((axis) => {
    const value = (name: string): number => Math.fround(cell(`${name}_${axis}`));
    const [angle, rate] = isServoRig(settings) ? [0, 0] : [value("alpha"), value("omega")];
    const reference = value("r");
    // The rig streams a place even for a ball that it does not see: the reference itself, unless the gains steer.
    const unseen = stage === STAGES.calming ? reference : reference + settings["plate.width"];
    const [position, velocity] = seen ? [value("s"), value("v")] : [unseen, 0];
    return { position, velocity, angle, rate, command: value("u"), reference };
  });
  const step = Math.round((1000 * cell("t")) / settings["loop.stepMs"]);
  const numbers = [step, ...axes.flatMap((axis) => Object.values(axis))];
  if (!Object.values(STAGES).includes(stage) || !numbers.every(Number.isFinite)) return undefined;
  return {
    sequence: step & 0xffff,
    mode: "track",
    ball: seen ? "seen" : "lost",
    onPath: stage === STAGES.onPath,
    axes,
  };
}

/** Reads what `RunWriter` wrote. Damaged rows are left out, and counted in `warnings`. */
export function runInTable(table: Table): RecordedRun & { warnings: string[] } {
  const { name } = table;
  const metadata: Partial<Record<string, string>> = table.metadata;
  if (Number(metadata.format) > FORMAT)
    throw badRun(
      `${name} has log format ${String(metadata.format)}, and this version reads format ${FORMAT}. Update ballplate.`,
    );
  const settings = blobIn(table, "settings", decodeSettings);
  if (!settings) throw badRun(`${name} is not a recorded run: it has no "# settings:" line. ${RECORD_ONE}`);
  const columns = new Map(table.columns.map(({ heading, values }) => [heading?.text, values]));
  const missing = columnsOf(settings).filter((column) => !columns.has(column));
  if (missing.length > 0)
    throw badRun(`${name} is not a whole recorded run: it lacks ${missing.join(", ")}. ${RECORD_ONE}`);

  const samples: Sample[] = [];
  let time = -Infinity;
  table.lines.forEach((line, row) => {
    const cell = (column: string): number => columns.get(column)?.[row] ?? NaN;
    const sample = sampleIn(cell, settings);
    if (!sample) return;
    if (cell("t") <= time)
      throw badRun(
        `${name}: the time does not rise at line ${line}. Keep one run in a file, with its rows in order.`,
      );
    time = cell("t");
    samples.push(sample);
  });
  if (samples.length === 0) throw badRun(`${name} has no whole row. ${RECORD_ONE}`);
  const damaged =
    table.skipped.reduce((sum, { count }) => sum + count, 0) + table.lines.length - samples.length;
  return {
    samples,
    settings,
    gains: blobIn(table, "gains", decodeGains),
    path: metadata.path,
    rig: metadata.firmware,
    failure: metadata.failure,
    warnings:
      damaged > 0 ? [`${name}: ${damaged} damaged ${damaged === 1 ? "row was" : "rows were"} left out.`] : [],
  };
}
