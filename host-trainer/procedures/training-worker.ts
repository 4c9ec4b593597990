// The thread that training-thread.ts starts.
import { parentPort } from "node:worker_threads";
import { BallplateError } from "../errors.js";
import { inlineJobs, type JobArguments, type JobName } from "./training-jobs.js";

export interface JobRequest {
  name: JobName;
  args: JobArguments<JobName>;
}

/** An error of ours loses its class on the way, so the class's name goes with it. */
export type JobReply = { value: unknown } | { error: unknown; className?: string };

const jobs = inlineJobs();
const reply = (message: JobReply): void => parentPort?.postMessage(message);

parentPort?.on("message", ({ name, args }: JobRequest) => {
  jobs.run(name, ...args).then(
    (value) => reply({ value }),
    (error: unknown) =>
      reply({
        error: error instanceof BallplateError ? error.text : error,
        className: error instanceof BallplateError ? error.constructor.name : undefined,
      }),
  );
});
