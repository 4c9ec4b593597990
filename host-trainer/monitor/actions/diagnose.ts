// What limits the run that the page has been showing.
import { setTimeout } from "node:timers/promises";
import { formatRun, type RecordedRun, rigWords } from "../../diagnosis/run-file.js";
import { findingHeading, resultWords } from "../../diagnosis/words.js";
import { freeName } from "../../text/folders.js";
import { writeAtomic } from "../../text/write.js";
import { TrainingThread } from "../../procedures/training-thread.js";
import type { Desk } from "../desk.js";
import type { JobView } from "../events.js";
import type { Actions } from "./action.js";

/** In ms. */
const POLL = 50;

/** It is worked out in a thread, so that Stop and the webcam never wait for it. */
async function diagnoseRun(desk: Desk, publish: (html: string) => string): Promise<JobView["outcome"]> {
  const settings = desk.settingsFor("diagnose");
  const { tracked, trackedPath: path, status } = desk.watch;
  const run: RecordedRun = {
    samples: tracked,
    settings,
    gains: desk.holdings.gains,
    path,
    rig: rigWords(status),
  };
  const file = freeName("run", ".csv");
  writeAtomic(file, formatRun(run));
  const thread = new TrainingThread(() => setTimeout(POLL));
  const { diagnosis, report } = await thread.run("diagnose", run).finally(() => thread.close());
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
    report: publish(report),
  };
}

export function diagnoseActions(desk: Desk, publish: (html: string) => string): Actions {
  return { "/diagnose": () => diagnoseRun(desk, publish) };
}
