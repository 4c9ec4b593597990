import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../errors.js";
import { explainFileError, isMissing } from "./file-error.js";
import { rigIn, simFile, storeFile } from "./rig-files.js";

/** Runs `action`, and turns a file system error into one that names `path` and the cure. */
export function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new InputError(`Cannot write ${path}: ${explainFileError(error, "write")}.`, {
      code: "unwritable-file",
    });
  }
}

/** The system's own knows that `link/..` is not `.`, but on Windows it fails on some drives. */
const realPath = process.platform === "win32" ? realpathSync : realpathSync.native;

/** Where a write to `path` lands once links are followed. The file need not exist, but its folder must. */
export function destination(path: string): string {
  if (statSync(path, { throwIfNoEntry: false })) return realPath(path);
  const folder = realPath(dirname(path));
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  if (!isLink) return join(folder, basename(path));
  const target = resolve(folder, readlinkSync(path));
  if (isMissing(dirname(target))) throw Object.assign(new Error(), { code: "DANGLING" });
  return destination(target);
}

/** A pipe or a device, such as /dev/null: it is written to, and must never be replaced. */
export function isStream(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats !== undefined && !stats.isFile() && !stats.isDirectory();
}

/** The same for every name of one file, hard links included. */
function identity(path: string): string {
  if (!existsSync(path)) return destination(path);
  const { dev, ino } = statSync(path, { bigint: true });
  return ino === 0n ? destination(path) : `${dev.toString()}:${ino.toString()}`;
}

function checkWritable(path: string): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory() || /[\\/]$/.test(path)) throw Object.assign(new Error(), { code: "EISDIR" });
  if (stats) accessSync(path, constants.W_OK);
  accessSync(dirname(destination(path)), constants.W_OK);
}

/** A name in a folder that is not there yet can only be compared as it is spelled. */
function identityIfAny(path: string): string {
  try {
    return identity(path);
  } catch {
    return resolve(path);
  }
}

/**
 * Call before any work: every output can be written, and none is an input, another output, a file that keeps a rig, or a
 * rig file, which any YAML file may be. `rigFiles` are the outputs that are meant to be such.
 */
export function checkOutputs(outputs: string[], inputs: string[], ...rigFiles: string[]): void {
  const taken = new Map(inputs.filter(existsSync).map((path) => [identity(path), `the input ${path}`]));
  taken.set(identityIfAny(simFile()), "the file that keeps the simulated rig");
  taken.set(identityIfAny(storeFile()), "the file that keeps a rig's settings and gains");
  for (const path of outputs) {
    if (path === "") throw new InputError("The name of an output file is empty. Give it a name.");
    if (writing(path, () => isStream(path))) continue;
    const file = writing(path, () => identity(path));
    const other = taken.get(file) ?? rigIn(destination(path));
    if (other && !(other === "a rig file" && rigFiles.includes(path)))
      throw new InputError(`Writing ${path} would overwrite ${other}. Choose another name.`);
    writing(path, () => checkWritable(path));
    taken.set(file, `the output ${path}`);
  }
}

/** Replaces the file in one step: whatever fails, it holds the old text or the new, whole. */
export function writeAtomic(path: string, text: string | Uint8Array): void {
  writeAllAtomic([{ path, text }]);
}

/** Like `writeAtomic`, and no file is replaced until the text of every one is on the disk. */
export function writeAllAtomic(files: { path: string; text: string | Uint8Array }[]): void {
  const drafts: { path: string; draft: string; target: string }[] = [];
  try {
    for (const { path, text } of files) {
      writing(path, () => {
        if (isStream(path)) {
          writeFileSync(path, text);
          return;
        }
        const target = destination(path);
        const draft = join(dirname(target), `.ballplate-${process.pid}-${drafts.length}.tmp`);
        drafts.push({ path, draft, target });
        writeFileSync(draft, text, { flush: true, mode: statSync(target, { throwIfNoEntry: false })?.mode });
      });
    }
    for (const { path, draft, target } of drafts) writing(path, () => renameSync(draft, target));
  } finally {
    for (const { draft } of drafts) if (existsSync(draft)) rmSync(draft);
  }
}
