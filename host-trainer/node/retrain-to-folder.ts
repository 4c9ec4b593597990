import { rmSync } from "node:fs";
import { join } from "node:path";
import { keepEarlier } from "../files/earlier.js";
import { formatGainsFile, toGainsFile } from "../files/gains-format.js";
import type { Training } from "../learning/train.js";
import type { RigLink } from "../link/rig-link.js";
import type { Recording, RecordingOptions } from "../procedures/record.js";
import type { Relearned } from "../procedures/relearn.js";
import { retrain, type RetrainOptions } from "../procedures/retrain.js";
import type { Report } from "../report/report.js";
import { makeFolder } from "../text/folders.js";
import { checkOutputs, writeAtomic } from "../text/write.js";
import { recordLogFile } from "./record-file.js";
import { withWorker } from "./with-worker.js";

export interface FolderOptions extends Omit<RetrainOptions, "tasks" | "keeper"> {
  /** For the log, the gains and the report. It is made if need be. */
  folder: string;
  /** Records to that file, in place of the automatic recording. It may be asked again, for a longer log. */
  record?: (path: string, options: RecordingOptions) => Promise<Recording>;
  /** For the report, which says where its trial ran. */
  simulated?: boolean;
}

/** With the files' paths. */
export interface RetrainedToFolder extends Relearned {
  log: string;
  gains: string;
  report: string;
}

/** Like `retrain`, in a thread, and the folder gets each result as soon as there is one. */
export function retrainToFolder(link: RigLink, options: FolderOptions): Promise<RetrainedToFolder> {
  const { folder, simulated } = options;
  const record: FolderOptions["record"] =
    options.record ?? ((path, wanted) => recordLogFile(link, path, wanted));
  const [log, gains, report] = ["log.csv", "gains.json", "report.html"].map((name) => join(folder, name));
  /** Whether this run has written gains and a report. */
  let written = false;
  let recordings = 0;

  return withWorker(async (tasks) => {
    async function writeReport(
      training: Training,
      more: Pick<Report, "settings" | "feel" | "trial">,
    ): Promise<void> {
      const html = tasks.run("report", {
        title: `Gains from ${log}`,
        gains: training.gains,
        training,
        ...more,
      });
      // Even an interrupted retraining leaves the report that goes with its gains.
      await link.waitFor(html).catch(() => undefined);
      writeAtomic(report, await html);
    }
    const keeper: RetrainOptions["keeper"] = {
      logName: log,
      // A second recording replaces the file once it is whole, so the log there is always the one that is learned from.
      async record(wanted) {
        makeFolder(folder);
        checkOutputs([log, gains, report], []);
        const text = recordings++ === 0 && keepEarlier(folder, [log, gains, report]);
        if (text) options.onEvent?.({ code: "kept-earlier", text });
        const recording = await record(log, wanted);
        if (written && !recording.failure)
          for (const outdated of [gains, report]) rmSync(outdated, { force: true });
        return recording;
      },
      async onTrained(training, settings, wanted) {
        written = true;
        writeAtomic(gains, formatGainsFile(toGainsFile(training)));
        await writeReport(training, { settings, feel: wanted && { wanted } });
      },
      onTried: ({ training, fresh, old, kept, rungs, tuning, feel }, settings) =>
        writeReport(training, {
          settings,
          feel: tuning.feel && { wanted: tuning.feel, reached: feel },
          trial: { fresh, old, kept, rungs, simulated },
        }),
    };
    return { ...(await retrain(link, { ...options, tasks, keeper })), log, gains, report };
  });
}
