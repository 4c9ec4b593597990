// The thread that `withWorker` starts.
import { diagnose, type Diagnosis } from "../diagnosis/diagnose.js";
import { renderDiagnosis } from "../diagnosis/report.js";
import type { RecordedRun } from "../diagnosis/run-file.js";
import { trainingJobs } from "../procedures/training-jobs.js";
import { renderReport } from "../report/report.js";
import { serveJobs } from "./thread.js";

const jobs = {
  ...trainingJobs(),
  report: renderReport,
  diagnose(run: RecordedRun): { diagnosis: Diagnosis; report: string } {
    const diagnosis = diagnose(run.samples, run.settings, run.gains);
    return { diagnosis, report: renderDiagnosis(run, diagnosis) };
  },
};
export type WorkerJobs = typeof jobs;

serveJobs(jobs);
