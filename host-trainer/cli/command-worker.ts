// The thread that command-thread.ts starts.
import { postNews, serveTasks } from "../node/thread.js";
import { Ending, finishRegardless, shareOutcome } from "./interrupt.js";
import { redirectOutput } from "./output.js";
import { runProgram } from "./program.js";

const tasks = {
  command(args: string[], outcome: SharedArrayBuffer): Promise<number> {
    shareOutcome(new Ending(outcome));
    return runProgram(args);
  },
};
export type CommandTasks = typeof tasks;

// A worker's own stdout and stderr stall while it computes.
redirectOutput((message) => {
  if ("result" in message) finishRegardless();
  postNews(message);
});
serveTasks(tasks);
