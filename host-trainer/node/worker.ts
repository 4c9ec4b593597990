// The thread that `withWorker` starts.
import { diagnose, type Diagnosis } from "../diagnosis/diagnose.js";
import { renderDiagnosis } from "../diagnosis/report.js";
import type { RecordedRun } from "../diagnosis/run-file.js";
import { planDrawing, planPoints } from "../procedures/plan-drawing.js";
import { previewDrawing } from "../procedures/preview-drawing.js";
import { trainingTasks } from "../procedures/training-tasks.js";
import { renderReport } from "../report/report.js";
import { serveTasks } from "./thread.js";

const tasks = {
  ...trainingTasks(),
  report: renderReport,
  planDrawing,
  planPoints,
  previewDrawing,
  diagnose(run: RecordedRun): { diagnosis: Diagnosis; report: string } {
    const diagnosis = diagnose(run.samples, run.settings, run.gains);
    return { diagnosis, report: renderDiagnosis(run, diagnosis) };
  },
};
export type WorkerTasks = typeof tasks;

serveTasks(tasks);
