// What limits the run that the page has been showing.
import { NO_CONTROLS, wordFor } from "../controls.js";
import { formatRun, type RecordedRun, rigWords } from "../diagnosis/run-file.js";
import { findingHeading, isClean, resultWords } from "../diagnosis/words.js";
import { FAULT_WORDS } from "../link/words.js";
import { pathWords } from "../report/rig-words.js";
import { freeName } from "../text/folders.js";
import { writeAtomic } from "../text/write.js";
import { withWorker } from "../node/with-worker.js";
import type { LiveRig } from "./live-rig.js";
import type { Result } from "./results.js";

/** It is worked out in a thread, so that Stop and the webcam never wait for it. */
export async function diagnoseRun(rig: LiveRig): Promise<Omit<Result, "restsOn">> {
  const settings = rig.settingsFor("diagnose");
  const { samples = [], path = "", fault } = rig.watch.run ?? {};
  const failure = fault && `The rig stopped because ${FAULT_WORDS[fault].cause} ${FAULT_WORDS[fault].cure}`;
  const run: RecordedRun = {
    samples: [...samples],
    settings,
    gains: rig.contents.gains,
    path,
    rig: rigWords(rig.watch.status),
    failure: failure && wordFor(NO_CONTROLS, failure),
  };
  const file = freeName("run", ".csv");
  writeAtomic(file, formatRun(run));
  const { diagnosis, report } = await withWorker((tasks) => tasks.run("diagnose", run));
  const { verdict, findings, notes } = diagnosis;
  return {
    tone: failure || !isClean(diagnosis) ? "warning" : "good",
    title: verdict,
    lines: [
      ...(failure ? [failure] : []),
      resultWords(diagnosis, pathWords(path)),
      ...findings.map((finding, i) => `${findingHeading(finding, i)}: ${finding.evidence} ${finding.cure}`),
      ...notes,
      `The recording is in ${file}.`,
    ],
    reportHtml: report,
  };
}
