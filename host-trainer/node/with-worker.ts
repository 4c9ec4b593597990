import type { TaskRunner } from "../procedures/task-runner.js";
import { startThread } from "./thread.js";
import type { WorkerTasks } from "./worker.js";

/** Lends `work` a thread for what is slow, so that nothing keeps the rig's lease, its camera or a stop waiting. */
export async function withWorker<Value>(
  work: (tasks: TaskRunner<WorkerTasks>) => Promise<Value>,
): Promise<Value> {
  const tasks = startThread<WorkerTasks>("worker", import.meta.url);
  try {
    return await work(tasks);
  } finally {
    await tasks.close();
  }
}
