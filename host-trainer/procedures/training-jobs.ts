// The slow steps of relearning, of timing a drawing and of a diagnosis. They take and give only plain data,
// so that another thread can do them.
import { AXES, type Gains } from "../../shared/gains.js";
import { diagnose, type Diagnosis } from "../diagnosis/diagnose.js";
import { renderDiagnosis } from "../diagnosis/report.js";
import type { RecordedRun } from "../diagnosis/run-file.js";
import { TrainingError } from "../errors.js";
import { type LawChoice, unlessBroken } from "../learning/attempts.js";
import { UnsafeGains } from "../learning/gate/verdicts.js";
import { Trainer, type Training } from "../learning/train.js";
import type { Log } from "../logs/log.js";
import { parseLog } from "../logs/parse.js";
import { renderReport, type Report } from "../report/report.js";
import type { LearningCost } from "../run.js";
import { waypointLoop } from "./waypoint-loop.js";

interface Jobs {
  parse(text: string, name: string): Log;
  /** Chooses the log that the next four learn from. */
  study(log: Log): undefined;
  train(cost: LearningCost, choice?: LawChoice): Training;
  /** These two give nothing unless both axes have some that pass the gate. */
  fullLaws(cost: LearningCost, choice?: LawChoice): Gains | undefined;
  plainGains(cost: LearningCost, choice?: LawChoice): Gains | undefined;
  /** Why the gate refuses, if it does. That is the log's fault, with its cure, unless only the gains are `unsafe`. */
  refusal(cost: LearningCost): { words: string; unsafe: boolean } | undefined;
  report(report: Report): string;
  loop: typeof waypointLoop;
  diagnose(run: RecordedRun): { diagnosis: Diagnosis; report: string };
}

export type JobName = keyof Jobs;
export type JobArguments<Name extends JobName> = Parameters<Jobs[Name]>;
export type JobResult<Name extends JobName> = ReturnType<Jobs[Name]>;

/** Does one job at a time. */
export interface JobRunner {
  run<Name extends JobName>(name: Name, ...args: JobArguments<Name>): Promise<JobResult<Name>>;
  close(): Promise<void>;
}

/** Does the jobs on the calling thread, which does nothing else meanwhile. */
export function inlineJobs(): JobRunner {
  let studied: Trainer | undefined;
  function trainer(): Trainer {
    if (!studied) throw new Error("No log has been studied.");
    return studied;
  }
  const jobs: { [Name in JobName]: (...args: JobArguments<Name>) => JobResult<Name> } = {
    parse: (text, name) => parseLog(text, {}, name),
    study: (log) => void (studied = new Trainer(log)),
    train: (cost, choice) => trainer().train(cost, choice),
    fullLaws: (cost, choice) => unlessBroken(() => trainer().fullLaws(cost, choice)),
    plainGains(cost, choice) {
      const gains = unlessBroken(() => trainer().train(cost, choice))?.gains;
      return gains && AXES.every((axis) => gains.axes[axis]) ? { dt: gains.dt, axes: gains.axes } : undefined;
    },
    refusal(cost) {
      try {
        trainer().train(cost);
        return undefined;
      } catch (error) {
        if (error instanceof UnsafeGains) return { words: error.finding, unsafe: true };
        if (error instanceof TrainingError) return { words: error.text, unsafe: false };
        throw error;
      }
    },
    report: renderReport,
    loop: waypointLoop,
    diagnose(run) {
      const diagnosis = diagnose(run.samples, run.settings, run.gains);
      return { diagnosis, report: renderDiagnosis(run, diagnosis) };
    },
  };
  return {
    run: (name, ...args) => new Promise((resolve) => resolve(jobs[name](...args))),
    close: () => Promise.resolve(),
  };
}
