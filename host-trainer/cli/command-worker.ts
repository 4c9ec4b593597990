// The thread that command-thread.ts starts.
import { parentPort, workerData } from "node:worker_threads";
import { finishRegardless, Ending, shareOutcome } from "./interrupt.js";
import { redirectOutput } from "./output.js";
import { runProgram } from "./program.js";

export interface CommandData {
  args: string[];
  outcome: SharedArrayBuffer;
}

const { args, outcome } = workerData as CommandData;
shareOutcome(new Ending(outcome));
// A worker's own stdout and stderr stall while it computes.
redirectOutput((message) => {
  if ("result" in message) finishRegardless();
  parentPort?.postMessage(message);
});
process.exitCode = await runProgram(args);
