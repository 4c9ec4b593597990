import { extname } from "node:path";
import { Worker } from "node:worker_threads";
import { InputError, Interrupted, messageOf, RigError, TrainingError } from "../errors.js";
import type { JobArguments, JobName, JobResult, JobRunner } from "./training-jobs.js";
import type { JobReply, JobRequest } from "./training-worker.js";

const ERRORS = [InputError, TrainingError, RigError, Interrupted];
/** It is built, or it is source, as this module is. Source needs its loader, which a test runner does not pass on. */
const WORKER = new URL(`training-worker${extname(import.meta.url)}`, import.meta.url);
const LOADER = new URL("../../scripts/from-source.js", import.meta.url);
const WORKER_OPTIONS = WORKER.href.endsWith(".ts") ? { execArgv: ["--import", LOADER.href] } : {};

/** Does the jobs in a worker thread, so that this one is free to look after a rig. */
export class TrainingThread implements JobRunner {
  readonly #worker = new Worker(WORKER, WORKER_OPTIONS);
  readonly #tend: () => Promise<unknown>;
  /** Resolves only if the thread itself fails, which it can between jobs too. */
  readonly #crash = new Promise<JobReply>((resolve) =>
    this.#worker.on("error", (error) => resolve({ error })),
  );

  /** `tend` is awaited over and over while a job runs. */
  constructor(tend: () => Promise<unknown>) {
    this.#tend = tend;
  }

  async run<Name extends JobName>(name: Name, ...args: JobArguments<Name>): Promise<JobResult<Name>> {
    const answer = new Promise<JobReply>((resolve) => this.#worker.once("message", resolve));
    const outcome = Promise.race([this.#crash, answer]);
    this.#worker.postMessage({ name, args } satisfies JobRequest);
    await this.#tendUntil(outcome);
    const reply = await outcome;
    if ("value" in reply) return reply.value as JobResult<Name>;
    const Class = ERRORS.find((known) => known.name === reply.className);
    throw Class ? new Class(messageOf(reply.error)) : reply.error;
  }

  async close(): Promise<void> {
    await this.#worker.terminate();
  }

  async #tendUntil(outcome: Promise<JobReply>): Promise<void> {
    const job = { done: false };
    void outcome.then(() => (job.done = true));
    try {
      while (!job.done) await this.#tend();
    } catch (error) {
      // What is being learned is worth keeping. A line that has failed will fail the next request too.
      if (!(error instanceof RigError)) throw error;
    }
  }
}
