import { randomUUID } from "node:crypto";
import { closeSync, fstatSync, openSync, readSync, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../errors.js";
import { explainFileError } from "./file-error.js";

export const MEGABYTE = 1_000_000;

const CHUNK_BYTES = 65_536;

/** A pipe that holds more than this waits in a temporary file, and not in memory. */
const HELD_BYTES = 8 * MEGABYTE;

/** Bytes that can be read more than once, in pieces. */
export interface Bytes {
  /** From the start. A piece may be overwritten once the next is asked for. */
  chunks(): Iterable<Buffer>;
  /** The error for this file. `reason` gives the cause and the cure, with no full stop. */
  refuse(reason: string): InputError;
}

/** Lends the bytes of a file or a pipe to `use`. `what` names the file's role in messages: "log", "gains file". */
export function withBytes<T>(path: string, what: string, maxBytes: number, use: (bytes: Bytes) => T): T {
  const refuse = (reason: string): InputError =>
    new InputError(`Cannot read the ${what} ${path}: ${reason}.`, { code: "unreadable-file" });
  const checkSize = (size: number): void => {
    const cure = what === "log" ? "Use a part of it" : "Check the path, or make it smaller";
    if (size > maxBytes) throw refuse(`it is larger than the limit of ${maxBytes / MEGABYTE} MB. ${cure}`);
  };
  const file = new OpenFiles(refuse);
  try {
    return use({ chunks: file.open(path, checkSize), refuse });
  } finally {
    file.close();
  }
}

/** The first 64 KB, or all if there is less. */
export function startOf(bytes: Bytes): Buffer {
  const pieces: Buffer[] = [];
  let length = 0;
  for (const chunk of bytes.chunks()) {
    pieces.push(Buffer.from(chunk));
    if ((length += chunk.length) >= CHUNK_BYTES) break;
  }
  return Buffer.concat(pieces, Math.min(length, CHUNK_BYTES));
}

class OpenFiles {
  readonly #descriptors: number[] = [];
  readonly #refuse: Bytes["refuse"];

  constructor(refuse: Bytes["refuse"]) {
    this.#refuse = refuse;
  }

  /** A file that is still being written is read as far as it went when it was opened. */
  open(path: string, checkSize: (size: number) => void): Bytes["chunks"] {
    const descriptor = this.#reading(() => openSync(path, "r"));
    this.#descriptors.push(descriptor);
    const stats = this.#reading(() => fstatSync(descriptor));
    if (!stats.isFile() || stats.size === 0) return this.#drain(descriptor, checkSize);
    checkSize(stats.size);
    return () => this.#chunks(descriptor, stats.size);
  }

  close(): void {
    for (const descriptor of this.#descriptors) closeSync(descriptor);
  }

  /** A pipe has no size and no way back, so it is counted and kept as it comes. */
  #drain(pipe: number, checkSize: (size: number) => void): Bytes["chunks"] {
    const held: Buffer[] = [];
    let copy: number | undefined;
    let size = 0;
    for (const chunk of this.#chunks(pipe)) {
      checkSize((size += chunk.length));
      if (size <= HELD_BYTES) held.push(Buffer.from(chunk));
      else copy = this.#spill(copy, [...held.splice(0), chunk]);
    }
    return () => (copy === undefined ? held : this.#chunks(copy, size));
  }

  /** The temporary file loses its name at once, so that it is gone however the program ends. */
  #spill(copy: number | undefined, chunks: Buffer[]): number {
    try {
      if (copy === undefined) {
        const path = join(tmpdir(), `ballplate-${randomUUID()}`);
        this.#descriptors.push((copy = openSync(path, "wx+", 0o600)));
        unlinkSync(path);
      }
      for (const chunk of chunks) writeFileSync(copy, chunk);
      return copy;
    } catch {
      throw this.#refuse(
        `a long pipe needs room in ${tmpdir()}, and gets none. Save it as a file, and name that`,
      );
    }
  }

  /** With no `size`, from where the descriptor stands until it ends. */
  *#chunks(descriptor: number, size?: number): Generator<Buffer> {
    const scratch = Buffer.allocUnsafe(CHUNK_BYTES);
    for (let done = 0; ;) {
      const wanted = Math.min(CHUNK_BYTES, (size ?? Infinity) - done);
      const from = size === undefined ? null : done;
      const length = this.#reading(() => readSync(descriptor, scratch, 0, wanted, from));
      if (length === 0) return;
      done += length;
      yield scratch.subarray(0, length);
    }
  }

  #reading<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw this.#refuse(explainFileError(error, "read"));
    }
  }
}
