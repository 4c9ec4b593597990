import { readText } from "../text/read.js";
import type { Log } from "./log.js";
import { type LogOptions, tablesToLog } from "./parse.js";
import { parseTable, type Table, type ChooseColumns } from "./table/table.js";

export function readLogTable(path: string, choose?: ChooseColumns): Table {
  void choose;
  return parseTable(readText(path, "log"), path);
}

/** Reads one or more log files of the same rig into clean samples in SI units. */
export function readLogs(paths: string[], options: LogOptions = {}): Log {
  return tablesToLog(
    paths.map((path) => readLogTable(path)),
    options,
  );
}
