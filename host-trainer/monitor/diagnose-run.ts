// What limits the run that the page has been showing.
import { formatRun, type RecordedRun, rigWords } from "../diagnosis/run-file.js";
import { findingHeading, resultWords } from "../diagnosis/words.js";
import { freeName } from "../text/folders.js";
import { writeAtomic } from "../text/write.js";
import { withWorker } from "../node/with-worker.js";
import type { LiveRig } from "./live-rig.js";
import type { JobView } from "./events.js";

export interface DiagnosedRun extends Omit<NonNullable<JobView["outcome"]>, "report"> {
  reportHtml: string;
  /** Where the run has been saved. */
  file: string;
}

/** It is worked out in a thread, so that Stop and the webcam never wait for it. */
export async function diagnoseRun(rig: LiveRig): Promise<DiagnosedRun> {
  const settings = rig.settingsFor("diagnose");
  const { tracked, trackedPath: path, status } = rig.watch;
  const run: RecordedRun = {
    samples: tracked,
    settings,
    gains: rig.contents.gains,
    path,
    rig: rigWords(status),
  };
  const file = freeName("run", ".csv");
  writeAtomic(file, formatRun(run));
  const { diagnosis, report } = await withWorker((tasks) => tasks.run("diagnose", run));
  const { verdict, findings, notes } = diagnosis;
  return {
    tone: findings.length > 0 ? "warning" : "good",
    title: verdict,
    lines: [
      resultWords(diagnosis, path),
      ...findings.map((finding, i) => `${findingHeading(finding, i)}: ${finding.evidence} ${finding.cure}`),
      ...notes,
      `The recording is in ${file}.`,
    ],
    reportHtml: report,
    file,
  };
}
