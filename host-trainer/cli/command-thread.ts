import { extname } from "node:path";
import { Worker } from "node:worker_threads";
import { Interrupted } from "../errors.js";
import type { CommandData } from "./command-worker.js";
import { reportFailure } from "./failure.js";
import { dieOfInterrupt, Ending } from "./interrupt.js";
import { type Message, print } from "./output.js";

/** It is built, or it is source, as this module is. */
const WORKER = new URL(`command-worker${extname(import.meta.url)}`, import.meta.url);
/** In ms: how long a thread gets to end after Ctrl-C, and to finish writing. One that waits on a pipe never does. */
const GRACE = { toEnd: 500, toWrite: 3000 };

/**
 * Runs one command line in a worker thread, and returns its exit status. This thread stays free to show progress and to
 * answer Ctrl-C, which ends the command at once unless it has begun to write its files.
 */
export async function runInThread(args: string[]): Promise<number> {
  const outcome = new Ending();
  const worker = new Worker(WORKER, { workerData: { args, outcome: outcome.shared } satisfies CommandData });
  const interrupted = new Interrupted("Interrupted. Nothing was written.");
  worker.on("message", (message: Message) => outcome.interrupted || print(message));
  // It stays on, since `npx` passes one Ctrl-C on as two.
  process.on("SIGINT", () => {
    if (outcome.interrupted) return;
    const stops = outcome.interrupt();
    dieOfInterrupt(stops ? GRACE.toEnd : GRACE.toWrite);
    if (!stops) return;
    void worker.terminate();
    reportFailure(interrupted, args);
  });
  const status = await new Promise<number>((resolve, reject) =>
    worker.on("exit", resolve).on("error", reject),
  );
  return outcome.interrupted ? interrupted.exitCode : status;
}
