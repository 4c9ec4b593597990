import { InputError } from "../errors.js";
import { GrowingFile } from "../text/growing-file.js";
import { checkOutputs, isStream, writeAtomic } from "../text/write.js";
import type { RigLink } from "../link/rig-link.js";
import { type Recording, type RecordingOptions, recordLog } from "./record.js";
import type { RecordedLog } from "./recorded-log.js";

export interface FileRecordingOptions extends RecordingOptions {
  /** Told at the first row where the rows go, which is where a killed program leaves them. */
  onFile?: (path: string) => void;
}

export interface FileRecording extends Recording {
  /** The file that holds the rows. It is the one that was asked for, unless there is a `failure`. */
  path: string;
}

/** A pipe's reader could keep the rig waiting, so it gets the log at the end. */
async function recordToStream(
  link: RigLink,
  path: string,
  options: RecordingOptions,
): Promise<FileRecording> {
  const recording = await recordLog(link, options);
  writeAtomic(path, recording.log.text());
  if (recording.failure)
    recording.failure.message += ` The ${recording.log.rows} rows so far went to ${path}.`;
  return { ...recording, path };
}

/**
 * Records a log, each row of which goes to the disk as it comes. A file that is already at `path` is replaced only by
 * a recording that finishes. The message of a `failure` says where the rows are. With no row, no file is made.
 */
export async function recordLogFile(
  link: RigLink,
  path: string,
  options: FileRecordingOptions,
): Promise<FileRecording> {
  checkOutputs([path], []);
  if (isStream(path)) return recordToStream(link, path, options);
  let file: GrowingFile | undefined;
  let [lines, rows] = [0, 0];

  function onRow(log: RecordedLog): void {
    file ??= new GrowingFile(path);
    file.append(log.text(lines));
    if (rows === 0) options.onFile?.(file.path);
    [lines, rows] = [log.lines, log.rows];
    options.onRow?.(log);
  }

  try {
    const recording = await recordLog(link, { ...options, onRow });
    let { failure } = recording;
    if (!file) throw failure ?? new InputError("A recording needs more than 0 s.");
    try {
      if (!failure) file.finish();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failure = error;
    }
    if (failure) {
      const kept = file.path === path ? "" : `, and ${path} is as it was`;
      failure.message += ` The ${rows} rows so far are in ${file.path}${kept}.`;
    }
    return { ...recording, failure, path: file.path };
  } finally {
    file?.close();
  }
}
