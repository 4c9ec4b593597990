import { type Controls, LIBRARY_CONTROLS } from "../controls.js";
import { withCode } from "../errors.js";
import { type Bytes, startOf, withBytes } from "../text/bytes.js";
import { explainFormat, formatOf } from "../text/formats.js";
import { MAX_FILE_BYTES, textOf } from "../text/read.js";
import { gunzipped } from "../text/unpack.js";
import { parseColumnFlags } from "./column-flag.js";
import { findColumns } from "./columns.js";
import type { Log } from "./log.js";
import { likelySeenFlags } from "./meaning/seen.js";
import { type LogOptions, tablesToLog, wordedFor } from "./parse.js";
import { readMatTable } from "./table/mat/mat-table.js";
import { SAVE_AS_MAT_5 } from "./table/octave.js";
import type { ChooseColumns, Table } from "./table/table.js";
import { readTextTable } from "./table/text-table.js";

/**
 * Reads the numbers in a log: delimited text, Teleplot lines or a MAT 5 file, each also under gzip. If the log is
 * long, `choose` says which columns are kept whole.
 */
export function readLogTable(path: string, choose?: ChooseColumns): Table {
  return withBytes(path, "log", MAX_FILE_BYTES, (file) => {
    const isPacked = formatOf(startOf(file)) === "gzip";
    const bytes = isPacked ? gunzipped(file, MAX_FILE_BYTES) : file;
    return withCode("bad-log", () => bytesToTable(bytes, path, choose));
  });
}

function bytesToTable(bytes: Bytes, name: string, choose?: ChooseColumns): Table {
  const format = formatOf(startOf(bytes));
  if (format === "mat5") return readMatTable(bytes, name, choose);
  if (format === "mat4" || format === "mat73" || format === "octave") {
    const program = format === "octave" ? "Octave" : "MATLAB";
    throw bytes.refuse(explainFormat(format, `Save it again in ${program}: ${SAVE_AS_MAT_5}`));
  }
  return readTextTable(textOf(bytes), name, choose);
}

/** The positions of the columns that reading with these options may use, going by a table's first rows. */
export function columnsNeeded(start: Table, { columns = [] }: LogOptions): number[] {
  const named = [...findColumns(start, parseColumnFlags(columns)).values()];
  return [...named, ...likelySeenFlags(start.columns)].map(({ position }) => position);
}

/** Reads one or more log files of the same rig into clean samples in SI units. */
export function readLogs(paths: string[], options: LogOptions = {}): Log {
  return readLogsFor(LIBRARY_CONTROLS, paths, options);
}

export function readLogsFor(controls: Controls, paths: string[], options: LogOptions): Log {
  const tables = paths.map((path) => readLogTable(path, (start) => columnsNeeded(start, options)));
  return wordedFor(controls, tablesToLog(tables, options));
}
