// The rig file as it is on the disk, where an editor may change it at any time.
import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { BallplateError, InputError } from "../errors.js";
import { readText } from "../text/read.js";
import { checkOutputs, isStream, writeAtomic } from "../text/write.js";
import { digest } from "./rig-facts.js";

/** Looking is more reliable than a watcher, which loses a file that an editor replaces, and misses network drives. */
const LOOK_EVERY_MS = 250;

export interface FileState {
  exists: boolean;
  text?: string;
  /** Why a file that exists has no text. */
  unreadable?: string;
  version: string;
}

function stateOf(path: string): FileState {
  if (!existsSync(path)) return { exists: false, version: "none" };
  try {
    // Reading a pipe could hold up a stop.
    if (isStream(path))
      throw new InputError(`The rig file ${path} is a pipe or a device. Name an ordinary file.`);
    const text = readText(path, "rig file");
    return { exists: true, text, version: digest(text) };
  } catch (error) {
    if (!(error instanceof BallplateError)) throw error;
    return { exists: true, unreadable: error.text, version: "unreadable" };
  }
}

/** Changes whenever the file is written, replaced or given other permissions. */
function stampOf(path: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return [ino, size, mtimeMs, ctimeMs].join();
  } catch {
    return "";
  }
}

export class DiskFile {
  readonly path: string;
  readonly id: string;
  #last: { state: FileState; stamp: string; at: number } | undefined;

  constructor(path: string) {
    this.path = path;
    this.id = digest(resolve(path));
  }

  read(): FileState {
    this.#last = { stamp: stampOf(this.path), state: stateOf(this.path), at: performance.now() };
    return this.#last.state;
  }

  /** At most a moment old, and cheap enough to ask for at every refresh of the page. */
  recent(): FileState {
    const last = this.#last;
    if (!last) return this.read();
    if (performance.now() < last.at + LOOK_EVERY_MS) return last.state;
    last.at = performance.now();
    return stampOf(this.path) === last.stamp ? last.state : this.read();
  }

  /** Refuses if the file is no longer at the version `over`, if one is given. */
  write(text: string, over?: string): void {
    const now = this.read();
    if (text === now.text) return;
    if (over !== undefined && now.unreadable) throw new InputError(now.unreadable);
    if (over !== undefined && over !== now.version)
      throw new InputError(
        `${this.path} has just been changed outside this page, so nothing was saved. Look it over, and save again.`,
      );
    checkOutputs([this.path], [], this.path);
    writeAtomic(this.path, text);
    this.read();
  }
}
