import { Interrupted } from "../errors.js";
import { startThread } from "../node/thread.js";
import type { CommandTasks } from "./command-worker.js";
import { reportFailure } from "./failure.js";
import { dieOfInterrupt, Ending } from "./interrupt.js";
import { type Message, print } from "./output.js";

/** How long a thread gets to end after Ctrl-C, and to finish writing. One that waits on a pipe never does. */
const GRACE_MS = { toEnd: 500, toWrite: 3000 };

/**
 * Runs one command line in a worker thread, and returns its exit status. This thread stays free to show progress and to
 * answer Ctrl-C, which ends the command at once unless it has begun to write its files.
 */
export async function runInThread(args: string[]): Promise<number> {
  const outcome = new Ending();
  const show = (message: unknown): unknown => outcome.interrupted || print(message as Message);
  const thread = startThread<CommandTasks>("command-worker", import.meta.url, show);
  const interrupted = new Interrupted("Interrupted. Nothing was written.");
  // It stays on, since `npx` passes one Ctrl-C on as two.
  process.on("SIGINT", () => {
    if (outcome.interrupted) return;
    const stops = outcome.interrupt();
    dieOfInterrupt(stops ? GRACE_MS.toEnd : GRACE_MS.toWrite);
    if (!stops) return;
    void thread.close();
    reportFailure(interrupted, args);
  });
  try {
    const status = await thread.run("command", args, outcome.shared);
    return outcome.interrupted ? interrupted.exitCode : status;
  } catch (error) {
    if (outcome.interrupted) return interrupted.exitCode;
    throw error;
  } finally {
    void thread.close();
  }
}
