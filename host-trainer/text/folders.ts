import { accessSync, constants, existsSync, lstatSync, mkdirSync, readlinkSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../errors.js";
import { explainFileError, lacksWorkingFolder } from "./file-error.js";

/** A link that leads nowhere takes its name too. */
function isTaken(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

/** The first of `name.ext`, `name-2.ext`, … that is not taken, so that a default never overwrites. */
export function freeName(name: string, extension = ""): string {
  for (let count = 1; ; count++) {
    const path = `${name}${count > 1 ? `-${count}` : ""}${extension}`;
    if (!isTaken(path)) return path;
  }
}

function inFolder(path: string, action: () => string | undefined): void {
  if (path === "") throw new InputError("The name of the output folder is empty. Give it a name.");
  let problem: string | undefined;
  try {
    problem = action();
  } catch (error) {
    const refused = (error as NodeJS.ErrnoException).code === "ENOENT" && !lacksWorkingFolder();
    problem = refused ? "no folder can be made there. Use another path" : explainFileError(error, "write");
  }
  if (problem)
    throw new InputError(`Cannot use the folder ${path}: ${problem}.`, { code: "unwritable-file" });
}

function folderProblem(path: string): string | undefined {
  const name = path.replace(/(?<=[^/])\/+$/, "");
  const stats = statSync(name, { throwIfNoEntry: false });
  if (stats && !stats.isDirectory())
    return `${name} is a file. Name a folder, or one that does not exist yet`;
  if (!stats && isTaken(name))
    return `${name} is a link to ${readlinkSync(name)}, which does not exist. Make that folder, or remove the link`;
  if (!stats && dirname(name) !== name) return folderProblem(dirname(name));
  accessSync(name, constants.W_OK | constants.X_OK);
  return undefined;
}

/** Call before any work: files can be put in this folder, once it has been made. */
export function checkFolder(path: string): void {
  inFolder(path, () => folderProblem(path));
}

/** Node's own recursive `mkdir` never ends where the system refuses with "no such file", as in /proc. */
function makeEach(path: string): undefined {
  if (existsSync(path)) return;
  if (dirname(path) !== path) makeEach(dirname(path));
  try {
    mkdirSync(path);
  } catch (error) {
    if (!existsSync(path)) throw error;
  }
}

export function makeFolder(path: string): void {
  inFolder(path, () => {
    const problem = folderProblem(path);
    if (!problem) makeEach(path);
    return problem;
  });
}
