import {
  chmodSync,
  closeSync,
  fsyncSync,
  ftruncateSync,
  lstatSync,
  openSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { format, parse } from "node:path";
import { destination, writing } from "./write.js";

/** Gives nothing if there is a file of that name already. */
function create(path: string): number | undefined {
  try {
    return openSync(path, "wx");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return undefined;
    throw error;
  }
}

/**
 * A file that is on the disk as it grows, so that a killed program loses none of it. If its name is taken, it grows
 * as NAME.unfinished.EXT, and only `finish` replaces the old file.
 */
export class GrowingFile {
  /** Where the text is. */
  path: string;
  readonly #wanted: string;
  readonly #descriptor: number;
  #size = 0;
  #open = true;

  constructor(wanted: string) {
    this.path = this.#wanted = wanted;
    this.#descriptor = writing(wanted, () => {
      const target = destination(wanted);
      // A rename cannot cross disks, so a link's file has its successor beside it.
      const { dir, name, ext } = parse(
        lstatSync(wanted, { throwIfNoEntry: false })?.isSymbolicLink() ? target : wanted,
      );
      let descriptor = create(target);
      for (let count = 1; descriptor === undefined; count++) {
        this.path = format({ dir, name: `${name}.unfinished${count > 1 ? `-${count}` : ""}`, ext });
        descriptor = create(this.path);
      }
      return descriptor;
    });
  }

  /** On a full disk the file keeps none of `text`, so that it never ends in half a row. */
  append(text: string): void {
    writing(this.path, () => {
      try {
        writeFileSync(this.#descriptor, text);
        this.#size += Buffer.byteLength(text);
      } catch (error) {
        ftruncateSync(this.#descriptor, this.#size);
        throw error;
      }
    });
  }

  /** Gives the file the name that was wanted. If that fails, it stays at `path`. */
  finish(): void {
    writing(this.#wanted, () => {
      fsyncSync(this.#descriptor);
      this.close();
      if (this.path === this.#wanted) return;
      const target = destination(this.#wanted);
      const old = statSync(target, { throwIfNoEntry: false });
      if (old && old.mode !== statSync(this.path).mode) chmodSync(this.path, old.mode);
      renameSync(this.path, target);
      this.path = this.#wanted;
    });
  }

  close(): void {
    if (this.#open) closeSync(this.#descriptor);
    this.#open = false;
  }
}
