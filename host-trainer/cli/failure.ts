// How a command ends when it fails, whatever thread or stream the failure comes from.
import { InputError, messageOf } from "../errors.js";
import { asFailure, explainFileError, isSystemError } from "../text/file-error.js";
import { allowOneJsonValue, printJson, printNote } from "./output.js";

/** Tells the user, and gives the exit status. A fault of this program is thrown on. */
export function reportFailure(error: unknown, args: string[]): number {
  const { text, exitCode, code, details } = asFailure(error);
  printNote(`error: ${text}`);
  if (args.includes("--json")) printJson({ error: text, exitCode, code, ...details });
  return exitCode;
}

/** For an error that nothing caught. */
export function reportCrash(error: unknown, args: string[]): number {
  if (isSystemError(error)) return reportFailure(error, args);
  console.error(error);
  if (args.includes("--json")) printJson({ error: messageOf(error), exitCode: 1, code: "bug" });
  return 1;
}

/** A stream that fails must not end a command that may have a rig to stop. A result that was lost shows in the status. */
export function guardStreams(): void {
  allowOneJsonValue();
  process.stderr.on("error", () => undefined);
  let lost = false;
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // A reader may want only the first lines, as `head` does.
    if (lost || error.code === "EPIPE") return;
    lost = true;
    const failure = new InputError(
      `Cannot write the result to standard output: ${explainFileError(error, "write")}.`,
      { code: "unwritable-file" },
    );
    const status = reportFailure(failure, []);
    process.once("exit", (code) => (process.exitCode = code || status));
  });
}
