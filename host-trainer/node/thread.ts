// The one kind of worker: a thread that does named tasks on plain data, so that this one is free to look after a rig,
// to show progress and to answer Ctrl-C.
import { extname } from "node:path";
import { parentPort, Worker } from "node:worker_threads";
import { BallplateError, type Failure, InputError, Interrupted, RigError, TrainingError } from "../errors.js";
import type { TaskRunner, TaskTable } from "../procedures/task-runner.js";

const ERRORS = [InputError, TrainingError, RigError, Interrupted];
/** Source needs its loader, which a test runner does not pass on. */
const LOADER = new URL("../../scripts/from-source.js", import.meta.url);

/** An error of ours would lose its class and its code on the way. */
type Reply = { value: unknown } | { error: unknown } | { failure: Failure & { kind: number; text: string } };

/** The module `name` beside `importer`, and the flags that Node.js needs for it. A program's own, such as --eval, do not suit. */
export function moduleBeside(name: string, importer: string): { url: URL; execArgv: string[] } {
  const kind = extname(importer);
  return { url: new URL(name + kind, importer), execArgv: kind === ".ts" ? ["--import", LOADER.href] : [] };
}

/** Starts the module `name` beside `importer`, which calls `serveTasks`. `onNews` gets what that gives to `postNews`. */
export function startThread<Tasks extends TaskTable<Tasks>>(
  name: string,
  importer: string,
  onNews?: (news: unknown) => void,
): TaskRunner<Tasks> {
  const { url, execArgv } = moduleBeside(name, importer);
  const worker = new Worker(url, { execArgv });
  const waiting: ((reply: Reply) => void)[] = [];
  let crash: { error: unknown } | undefined;
  const fail = (error: unknown): void => {
    crash ??= { error };
    for (const answer of waiting.splice(0)) answer(crash);
  };
  worker.on("error", fail).on("exit", () => fail(new Interrupted()));
  worker.on("message", (reply: Reply | { news: unknown }) =>
    "news" in reply ? onNews?.(reply.news) : waiting.shift()?.(reply),
  );

  return {
    async run(task, ...args) {
      worker.postMessage({ task, args });
      const reply = crash ?? (await new Promise<Reply>((answer) => waiting.push(answer)));
      if ("failure" in reply) throw new ERRORS[reply.failure.kind](reply.failure.text, reply.failure);
      if ("error" in reply) throw reply.error;
      return reply.value as never;
    },
    close: () => worker.terminate().then(() => undefined),
  };
}

function replyTo(error: unknown): Reply {
  if (!(error instanceof BallplateError)) return { error };
  const { text, code, details } = error;
  return { failure: { kind: ERRORS.findIndex((kind) => error instanceof kind), text, code, details } };
}

/** In the thread: does the tasks as they are asked for, one at a time. */
export function serveTasks<Tasks extends TaskTable<Tasks>>(tasks: Tasks): void {
  let last = Promise.resolve();
  parentPort?.on("message", ({ task, args }: { task: keyof Tasks; args: never[] }) => {
    last = last
      .then(async () => ({ value: await tasks[task](...args) }))
      .catch(replyTo)
      .then((reply) => parentPort?.postMessage(reply));
  });
}

export function postNews(news: unknown): void {
  parentPort?.postMessage({ news });
}
