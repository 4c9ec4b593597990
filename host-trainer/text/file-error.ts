import { statSync } from "node:fs";
import { isAbsolute } from "node:path";
import { getSystemErrorMap } from "node:util";
import { BallplateError, InputError, messageOf } from "../errors.js";

const FULL = "the disk is full. Free some room, or use another disk";
const HELD = "another program holds it. Close it there";
const TOO_MANY = "too many files are open. Close some programs, or raise the limit with `ulimit -n`";
const GONE = "its disk or device has failed or gone. Plug it in again, or use another path";
const DELETED = "the folder that this terminal is in has been deleted. Change to another with `cd`";

const WORDS: Partial<Record<string, string>> = {
  ENOTDIR: "a part of its path is not a folder. Check the path",
  EISDIR: "it is a folder. Name a file in it",
  EEXIST: "something else has that name. Move it, or choose another name",
  ELOOP: "its links lead round in a circle. Remove the link, or use another path",
  DANGLING: "it is a link into a folder that does not exist. Create that folder, or remove the link",
  ENAMETOOLONG: "its name is too long. Use a shorter one",
  ERR_INVALID_ARG_VALUE: "its name has a character that no name may have. Use another",
  EROFS: "its disk is read-only. Use another path",
  ENOSPC: FULL,
  EDQUOT: FULL,
  EFBIG: "it would be larger than a file may be here. Use another disk, or raise the limit with `ulimit -f`",
  EBUSY: HELD,
  ETXTBSY: HELD,
  EMFILE: TOO_MANY,
  ENFILE: TOO_MANY,
  EIO: GONE,
  ENODEV: GONE,
  ENXIO: "it is a socket, or a device that is not there. Name a file",
  EPIPE: "the program that was reading it has ended. Start that again, or name a file",
  ENOMEM: "the computer is out of memory. Close some programs",
};

/** Whether the operating system reported it, as against a fault of this program. */
export function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && "syscall" in error && "code" in error;
}

/** The system's own words for an error, without its code and the call that failed. */
export function systemWords(error: unknown): string {
  const known =
    isSystemError(error) && [...getSystemErrorMap().values()].find(([code]) => code === error.code);
  return known ? known[1] : messageOf(error);
}

/** True only if there is no such file. Any other trouble is for whoever opens it to explain. */
export function isMissing(path: string): boolean {
  try {
    statSync(path);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ENOENT";
  }
}

export function lacksWorkingFolder(): boolean {
  try {
    // Node.js remembers the folder's name, so that alone may be out of date.
    return isMissing(process.cwd());
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ENOENT";
  }
}

/** The cause and the cure of a file system error, as a clause with no full stop. */
export function explainFileError(error: unknown, action: "read" | "write"): string {
  const { code = "", path = "" } = error as NodeJS.ErrnoException;
  if (code === "ENOENT") {
    if (!isAbsolute(path) && lacksWorkingFolder()) return DELETED;
    return action === "read"
      ? "there is no such file. Check the path"
      : "its folder does not exist. Create the folder, or check the path";
  }
  if (code === "EACCES" || code === "EPERM")
    return `you have no permission to ${action} it. Change the permissions, or use another path`;
  return (
    WORDS[code] ?? `the system says "${systemWords(error)}". Check the path and its disk, or use another path`
  );
}

/** Any error as sentences: its message, or for a system error that nothing foresaw, the cause and a cure. */
export function explainError(error: unknown): string {
  if (!isSystemError(error)) return messageOf(error);
  const { path, syscall = "", code } = error;
  if (syscall === "uv_cwd" && code === "ENOENT") return `Cannot go on: ${DELETED}.`;
  if (syscall.startsWith("spawn"))
    return `Cannot start ${path ?? "a program"}: ${systemWords(error)}. Check that it is installed and on the PATH.`;
  if (path === undefined)
    return `The system says "${systemWords(error)}". Check the disk and the connections, and try again.`;
  const reads = code === "ENOENT" || /^(read|scandir|[lf]?stat|realpath)/.test(syscall);
  return `Cannot use ${path}: ${explainFileError(error, reads ? "read" : "write")}.`;
}

/** An error as one that the user can cure. A fault of this program is thrown on, since its trace is what mends it. */
export function asFailure(error: unknown): BallplateError {
  if (isSystemError(error)) return new InputError(explainError(error));
  if (error instanceof BallplateError) return error;
  throw error;
}
