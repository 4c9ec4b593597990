import type { InputError } from "../../../errors.js";

/** Reads forward through bytes that come in pieces. */
export class Cursor {
  /** How many bytes have been read. */
  position = 0;
  readonly #chunks: Iterator<Buffer, unknown>;
  readonly #ranOut: () => InputError;
  #chunk: Buffer = Buffer.alloc(0);
  #at = 0;

  constructor(chunks: Iterable<Buffer>, ranOut: () => InputError) {
    this.#chunks = chunks[Symbol.iterator]();
    this.#ranOut = ranOut;
  }

  atEnd(): boolean {
    while (this.#at === this.#chunk.length) {
      const next = this.#chunks.next();
      if (next.done) return true;
      [this.#chunk, this.#at] = [next.value, 0];
    }
    return false;
  }

  /** The next `length` bytes, in pieces that last until the next is asked for. */
  *pieces(length: number): Generator<Buffer> {
    for (const end = this.position + length; this.position < end;) {
      if (this.atEnd()) throw this.#ranOut();
      const piece = this.#chunk.subarray(this.#at, this.#at + end - this.position);
      this.#at += piece.length;
      this.position += piece.length;
      yield piece;
    }
  }

  /** Reads `length` bytes to the start of `target`, and returns it. */
  read(length: number, target: Buffer = Buffer.alloc(length)): Buffer {
    let done = 0;
    for (const piece of this.pieces(length)) done += piece.copy(target, done);
    return target;
  }

  skipTo(position: number): void {
    const pieces = this.pieces(position - this.position);
    while (!pieces.next().done);
  }

  close(): void {
    this.#chunks.return?.();
  }
}
