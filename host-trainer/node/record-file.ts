import { InputError } from "../errors.js";
import { checkOutputs } from "../text/write.js";
import type { RigLink } from "../link/rig-link.js";
import { type Recording, type RecordingOptions, recordLog } from "../procedures/record.js";
import type { RecordedLog } from "../procedures/recorded-log.js";
import { RowFile } from "./row-file.js";

export interface FileRecordingOptions extends RecordingOptions {
  /** Told at the first row where the rows go, which is where a killed program leaves them. */
  onFile?: (path: string) => void;
}

export interface FileRecording extends Recording {
  /** The file that holds the rows. It is the one that was asked for, unless there is a `failure`. */
  path: string;
}

/** Records a log into a `RowFile`. The message of a `failure` says where the rows are. */
export async function recordLogFile(
  link: RigLink,
  path: string,
  options: FileRecordingOptions,
): Promise<FileRecording> {
  checkOutputs([path], []);
  const file = new RowFile(path);
  let [lines, rows] = [0, 0];

  function onRow(log: RecordedLog): void {
    file.append(log.text(lines));
    if (rows === 0) options.onFile?.(file.path);
    [lines, rows] = [log.lines, log.rows];
    options.onRow?.(log);
  }

  try {
    const recording = await recordLog(link, { ...options, onRow });
    let { failure } = recording;
    if (rows === 0) throw failure ?? new InputError("A recording needs more than 0 s.");
    try {
      if (!failure) file.finish();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failure = error;
    }
    if (failure) failure.add(file.whereabouts(rows));
    return { ...recording, failure, path: file.path };
  } finally {
    file.close();
  }
}
