import { diagnose } from "../diagnosis/diagnose.js";
import { renderDiagnosis } from "../diagnosis/report.js";
import { formatRun, type RecordedRun, RunWriter } from "../diagnosis/run-file.js";
import { BallplateError, InputError, Interrupted } from "../errors.js";
import { GrowingFile } from "../text/growing-file.js";
import { isStream, writeAtomic } from "../text/write.js";
import type { Sample } from "../link/telemetry.js";
import { diagnosisLines } from "./diagnosis-lines.js";
import { type OutputOptions, printNote, printResult } from "./output.js";

export interface DiagnosisFlags extends OutputOptions {
  record?: string;
  report?: string;
}

type Head = Omit<RecordedRun, "samples" | "failure">;
type Follow = (keep: (sample: Sample) => void) => Promise<unknown>;

interface Recording {
  run: RecordedRun;
  /** Where the rows are. A file that was there before is replaced only by a run that finishes. */
  record?: string;
  failure?: BallplateError;
}

/** Each row goes to the disk as it comes. A pipe's reader could keep the rig waiting, so it gets them at the end. */
async function keepRows(head: Head, wanted: string | undefined, follow: Follow): Promise<Recording> {
  const growing = wanted !== undefined && !isStream(wanted);
  const writer = new RunWriter(head);
  const samples: Sample[] = [];
  let file: GrowingFile | undefined;
  let failure: BallplateError | undefined;
  try {
    await follow((sample) => {
      if (sample.mode !== "track") return;
      if (growing) (file ??= new GrowingFile(wanted)).append(writer.row(sample));
      samples.push(sample);
    });
    file?.finish();
  } catch (error) {
    if (!(error instanceof BallplateError) || samples.length === 0) throw error;
    failure = error;
    // A full disk may be what ended it.
    if (!(error instanceof InputError)) file?.append(writer.failure(error.message));
  } finally {
    file?.close();
  }
  const run = { ...head, samples, failure: failure?.message };
  if (wanted !== undefined && !growing) writeAtomic(wanted, formatRun(run));
  return { run, record: file?.path ?? wanted, failure };
}

/** Follows a path, and keeps the run in the file `wanted`, if any. It gives a run that failed too, but throws on Ctrl-C. */
export async function recordRun(head: Head, wanted: string | undefined, follow: Follow): Promise<Recording> {
  const recording = await keepRows(head, wanted, follow);
  const { run, record, failure } = recording;
  if (failure && record !== undefined) {
    const kept = record === wanted ? "" : `, and ${String(wanted)} is as it was`;
    failure.message += ` The ${run.samples.length} rows so far are in ${record}${kept}.`;
    if (failure instanceof Interrupted) failure.message += ` \`ballplate diagnose ${record}\` reads them.`;
    failure.details = { record };
  }
  if (failure instanceof Interrupted) throw failure;
  return recording;
}

/** Says what limits a run, and then throws its failure, if it had one. Call it once the rig has been let go. */
export function tellDiagnosis(flags: DiagnosisFlags, { run, record, failure }: Recording): void {
  const { path } = run;
  printNote("Working out what limits it.");
  const diagnosis = diagnose(run.samples, run.settings, run.gains);
  const { report } = flags;
  if (report !== undefined) writeAtomic(report, renderDiagnosis(run, diagnosis));
  const result = { path, ...diagnosis, record, report };
  const lines = [
    ...diagnosisLines(diagnosis, path),
    ...(record === undefined || failure ? [] : [`The run is in ${record}.`]),
    ...(report === undefined ? [] : [`The report is in ${report}.`]),
  ];
  // With --json, the error is the one value, and it carries the diagnosis.
  if (!(failure && flags.json)) printResult(flags, result, lines);
  if (failure) throw Object.assign(failure, { details: result });
}
