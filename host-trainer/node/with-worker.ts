import type { JobRunner } from "../procedures/job-runner.js";
import { startThread } from "./thread.js";
import type { WorkerJobs } from "./worker.js";

/** Lends `work` a thread for what is slow, so that nothing keeps the rig's lease, its camera or a stop waiting. */
export async function withWorker<Value>(
  work: (jobs: JobRunner<WorkerJobs>) => Promise<Value>,
): Promise<Value> {
  const jobs = startThread<WorkerJobs>("worker", import.meta.url);
  try {
    return await work(jobs);
  } finally {
    await jobs.close();
  }
}
