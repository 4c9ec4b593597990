// The one file of this folder that reads the disk.
import { readTextTable } from "../logs/table/text-table.js";
import { withBytes } from "../text/bytes.js";
import { MAX_FILE_BYTES, textOf } from "../text/read.js";
import { runInTable } from "./run-file.js";

export function readRun(name: string): ReturnType<typeof runInTable> {
  return runInTable(
    withBytes(name, "recorded run", MAX_FILE_BYTES, (bytes) => readTextTable(textOf(bytes), name)),
  );
}
