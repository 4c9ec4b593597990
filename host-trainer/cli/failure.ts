// How a command ends when it fails, whatever thread or stream the failure comes from.
import { BallplateError, InputError } from "../errors.js";
import { explainError, explainFileError, isSystemError } from "../text/file-error.js";
import { printJson, printNote } from "./output.js";

/** Tells the user, and gives the exit status. A fault of this program is thrown on, since its trace is what mends it. */
export function reportFailure(error: unknown, args: string[]): number {
  const failure = isSystemError(error) ? new InputError(explainError(error)) : error;
  if (!(failure instanceof BallplateError)) throw failure;
  const { text, exitCode, code, details } = failure;
  printNote(`error: ${text}`);
  if (args.includes("--json")) printJson({ error: text, exitCode, code, ...details });
  return exitCode;
}

/** A stream that fails must not end a command that may have a rig to stop. A result that was lost shows in the status. */
export function guardStreams(): void {
  process.stderr.on("error", () => undefined);
  let lost = false;
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // A reader may want only the first lines, as `head` does.
    if (lost || error.code === "EPIPE") return;
    lost = true;
    const failure = new InputError(
      `Cannot write the result to standard output: ${explainFileError(error, "write")}.`,
    );
    const status = reportFailure(failure, []);
    process.once("exit", (code) => (process.exitCode = code || status));
  });
}
