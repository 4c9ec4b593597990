import { NO_CONTROLS, wordFor } from "../controls.js";
import { diagnose } from "../diagnosis/diagnose.js";
import { renderDiagnosis } from "../diagnosis/report.js";
import { type RecordedRun, RunWriter } from "../diagnosis/run-file.js";
import { BallplateError, InputError, Interrupted } from "../errors.js";
import { RowFile } from "../node/row-file.js";
import { writeAtomic } from "../text/write.js";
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

/** Follows a path, and keeps the run in the file `wanted`, if any. It gives a failed run too, but throws on Ctrl-C. */
export async function recordRun(head: Head, wanted: string | undefined, follow: Follow): Promise<Recording> {
  const file = wanted === undefined ? undefined : new RowFile(wanted);
  const writer = new RunWriter(head);
  const samples: Sample[] = [];
  let failure: BallplateError | undefined;
  try {
    await follow((sample) => {
      if (sample.mode !== "track") return;
      file?.append(writer.row(sample));
      samples.push(sample);
    });
    file?.finish();
  } catch (error) {
    if (!(error instanceof BallplateError) || samples.length === 0) throw error;
    failure = error;
    // A full disk may be what ended it.
    if (!(error instanceof InputError)) file?.append(writer.failure(wordFor(NO_CONTROLS, error.text)));
  } finally {
    file?.close();
  }
  const run = { ...head, samples, failure: failure?.text };
  if (failure && file) {
    failure.add(file.whereabouts(samples.length));
    if (failure instanceof Interrupted) failure.add(`\`ballplate diagnose ${file.path}\` reads them.`);
    failure.details = { record: file.path };
  }
  if (failure instanceof Interrupted) throw failure;
  return { run, record: file?.path, failure };
}

/**
 * Says what limits a run, and then throws its failure, if it had one. Call it once the rig has been let go. `--json` gets
 * `more` too.
 */
export function tellDiagnosis(
  flags: DiagnosisFlags,
  { run, record, failure }: Recording,
  more?: object,
): void {
  const { path } = run;
  printNote("Working out what limits it.");
  const diagnosis = diagnose(run.samples, run.settings, run.gains);
  const { report } = flags;
  if (report !== undefined) writeAtomic(report, renderDiagnosis(run, diagnosis));
  const result = { path, ...more, ...diagnosis, record, report };
  const lines = [
    ...diagnosisLines(diagnosis, path),
    ...(record === undefined || failure ? [] : [`The run is in ${record}.`]),
    ...(report === undefined ? [] : [`The report is in ${report}.`]),
  ];
  // With --json, the error is the one value, and it carries the diagnosis.
  if (!(failure && flags.json)) printResult(flags, result, lines);
  if (failure) throw Object.assign(failure, { details: result });
}
