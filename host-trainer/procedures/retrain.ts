import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Settings } from "../../shared/settings.js";
import { TrainingError } from "../errors.js";
import { makeFolder } from "../text/folders.js";
import { formatGainsFile, toGainsFile } from "../files/gains-format.js";
import { checkOutputs, writeAtomic } from "../text/write.js";
import type { Training } from "../learning/train.js";
import type { RigLink } from "../link/rig-link.js";
import type { Log } from "../logs/log.js";
import type { ReportedTrial } from "../report/report.js";
import { stepsOf } from "../report/result.js";
import { keepingBall } from "./ball-keeping.js";
import { RIG_CURE } from "./gains-finder.js";
import { recordLogFile } from "./record-file.js";
import type { Recording } from "./record.js";
import { relearn, type Relearned, type RelearnOptions } from "./relearn.js";
import type { RetrainEvent, RetrainStage } from "./retrain-events.js";
import type { JobRunner } from "./training-jobs.js";
import { TrainingThread } from "./training-thread.js";
import { checkTuningOptions, chooseTuning, rememberedTuning } from "./tuning.js";

export interface RetrainOptions extends Pick<RelearnOptions, "feel" | "Q" | "R" | "onEvent"> {
  /** For the log, the gains and the report. It is made if need be. */
  folder: string;
  /** How long to record with the ball in view. */
  seconds: number;
  /** Awaited over and over while the thread works. By default it takes a sample, which keeps the rig alive. */
  tend?: () => Promise<unknown>;
  /** Records to that file, in place of the automatic recording. It may be asked again, for a longer log. */
  record?: (path: string, seconds: number) => Promise<Recording>;
  /** For the report, which says where its trial ran. */
  simulated?: boolean;
}

/** The files' paths. */
interface Outputs {
  log: string;
  gains: string;
  report: string;
}

export interface Retrained extends Relearned, Outputs {}

function prepareOutputs(folder: string): Outputs {
  const [log, gains, report] = ["log.csv", "gains.json", "report.html"].map((name) => join(folder, name));
  makeFolder(folder);
  checkOutputs([log, gains, report], []);
  return { log, gains, report };
}

function tellWhatIsRemembered(settings: Settings, { feel, Q, R, onEvent }: RetrainOptions): void {
  const remembered = rememberedTuning(settings);
  const { cost } = remembered;
  if (feel !== undefined || remembered.feel === "normal") return;
  if (Q === undefined && R === undefined) onEvent?.({ code: "using-remembered", tuning: remembered });
  else if (cost && (Q === undefined || R === undefined)) {
    const tuning = chooseTuning({ Q, R }, remembered, cost);
    onEvent?.({ code: "using-remembered", tuning, part: Q ? "R" : "Q" });
  }
}

async function recordAndRelearn(
  link: RigLink,
  settings: Settings,
  { log, gains, report }: Outputs,
  jobs: JobRunner,
  options: RetrainOptions,
): Promise<Relearned> {
  const { seconds, feel, Q, R, simulated } = options;
  let stage: RetrainStage | undefined;
  /** Whether this run has written gains and a report. */
  let written = false;
  /** Passes a stage on only if it is a change. */
  function onEvent(event: RetrainEvent): void {
    if (event.code === "stage") {
      if (event.stage === stage) return;
      stage = event.stage;
    }
    options.onEvent?.(event);
  }
  async function writeReport(training: Training, trial?: ReportedTrial): Promise<void> {
    const title = `Gains from ${log}`;
    writeAtomic(report, await jobs.run("report", { title, gains: training.gains, training, trial }));
  }

  /** A second recording replaces the file once it is whole, so the log there is always the one that is learned from. */
  async function record(length: number): Promise<Log> {
    onEvent({ code: "stage", stage: "recording" });
    let told = 0;
    const onRow = ({ usableSeconds }: Recording["log"]): void => {
      if (usableSeconds >= told + 1) onEvent({ code: "recorded", share: Math.min(1, ++told / length) });
    };
    const recording = await (options.record?.(log, length) ??
      recordLogFile(link, log, { seconds: length, onRow }));
    if (recording.failure) throw recording.failure;
    for (const outdated of [gains, report]) if (written) rmSync(outdated, { force: true });
    onEvent({ code: "training-on", log });
    onEvent({ code: "stage", stage: "learning" });
    return jobs.run("parse", recording.log.text(), log);
  }

  const relearned = await relearn(link, settings, await record(seconds), {
    recordLonger: record,
    feel,
    Q,
    R,
    jobs,
    onEvent,
    async onTrained(training) {
      for (const text of training.warnings) onEvent({ code: "warning", text });
      written = true;
      writeAtomic(gains, formatGainsFile(toGainsFile(training)));
      await writeReport(training);
    },
  });
  const { training, fresh, old, kept, rungs } = relearned;
  await writeReport(training, { fresh, old, kept, rungs, simulated });
  return relearned;
}

/**
 * Records a log, learns gains from it, tries them on the rig, and stores them unless the old ones do better. The
 * motors are then off. Throws a `TrainingError` if the new gains fail their trial.
 */
export async function retrainRig(link: RigLink, options: RetrainOptions): Promise<Retrained> {
  checkTuningOptions(options);
  await link.checkHealth();
  const settings = await link.settings();
  const outputs = prepareOutputs(options.folder);
  tellWhatIsRemembered(settings, options);
  // In a thread, so that nothing keeps the rig's lease, its camera or a stop waiting.
  const jobs = new TrainingThread(options.tend ?? (() => link.nextSample()));
  const relearned = await link
    .rehearsing(() =>
      keepingBall(link, settings, () => recordAndRelearn(link, settings, outputs, jobs, options)),
    )
    .finally(() => jobs.close());
  const { failure, dt } = relearned.fresh;
  if (failure) {
    const seconds = Number((stepsOf(relearned.fresh) * dt).toFixed(3));
    throw new TrainingError(
      `The trial of the new gains failed after ${seconds} s on the path. ${failure} The rig is back on what it had. ` +
        (relearned.tuning.cost
          ? "Give --feel normal in place of your own cost, so that trials find the stiffness."
          : RIG_CURE),
    );
  }
  return { ...relearned, ...outputs };
}
