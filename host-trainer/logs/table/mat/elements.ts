// A MAT 5 file is made of elements: a tag with a type and a length, then that many bytes, padded to a multiple of 8.
import { endianness } from "node:os";
import type { InputError } from "../../../errors.js";
import type { Cursor } from "./cursor.js";

export const MATRIX = 14;
export const COMPRESSED = 15;
const UTF_8 = 16;

/** The array for each type of element that holds numbers. Types from 16 on hold characters. */
const STORAGE = new Map<
  number,
  { BYTES_PER_ELEMENT: number; new (buffer: ArrayBuffer): ArrayLike<number | bigint> }
>([
  [1, Int8Array],
  [2, Uint8Array],
  [3, Int16Array],
  [4, Uint16Array],
  [5, Int32Array],
  [6, Uint32Array],
  [7, Float32Array],
  [9, Float64Array],
  [12, BigInt64Array],
  [13, BigUint64Array],
  [UTF_8, Uint8Array],
  [17, Uint16Array],
  [18, Uint32Array],
]);

const BLOCK_BYTES = 32_768;

export interface Tag {
  type: number;
  /** In bytes, without padding. */
  length: number;
  /** Where the next element begins. */
  end: number;
}

export class Elements {
  readonly cursor: Cursor;
  readonly damaged: () => InputError;
  readonly #isLittle: boolean;

  constructor(cursor: Cursor, isLittle: boolean, damaged: () => InputError) {
    this.cursor = cursor;
    this.#isLittle = isLittle;
    this.damaged = damaged;
  }

  /** Leaves the cursor at the element's bytes. One of up to four bytes has its type and its length in one word. */
  tag(): Tag {
    const first = this.#word();
    if (first >>> 16 > 4) throw this.damaged();
    if (first >>> 16) return { type: first & 0xffff, length: first >>> 16, end: this.cursor.position + 4 };
    const length = this.#word();
    const padded = first === COMPRESSED || first === MATRIX ? length : 8 * Math.ceil(length / 8);
    return { type: first, length, end: this.cursor.position + padded };
  }

  /** How many numbers the element holds. */
  count({ type, length }: Tag): number {
    const size = STORAGE.get(type)?.BYTES_PER_ELEMENT;
    if (!size || length % size !== 0) throw this.damaged();
    return length / size;
  }

  /** The numbers of the element whose tag was read last. A block lasts until the next is asked for. */
  *blocks(tag: Tag): Generator<Float64Array> {
    const Stored = STORAGE.get(tag.type);
    if (!Stored) throw this.damaged();
    const size = Stored.BYTES_PER_ELEMENT;
    const memory = new ArrayBuffer(Math.min(BLOCK_BYTES, this.count(tag) * size));
    const [bytes, stored] = [Buffer.from(memory), new Stored(memory)];
    const numbers = new Float64Array(stored.length);
    for (let left = tag.length; left > 0; left -= bytes.length) {
      const length = Math.min(left, bytes.length);
      this.cursor.read(length, bytes);
      if (size > 1 && this.#isLittle !== (endianness() === "LE"))
        bytes[size === 2 ? "swap16" : size === 4 ? "swap32" : "swap64"]();
      numbers.set(typeof stored[0] === "bigint" ? Array.from(stored, Number) : (stored as ArrayLike<number>));
      yield numbers.subarray(0, length / size);
    }
  }

  /** The whole of a short element. */
  numbers(tag: Tag): number[] {
    const numbers: number[] = [];
    for (const block of this.blocks(tag)) numbers.push(...block);
    this.cursor.skipTo(tag.end);
    return numbers;
  }

  /** The whole of a short element, as characters. */
  text(tag: Tag): string {
    const codes = this.numbers(tag);
    if (tag.type === UTF_8) return Buffer.from(codes).toString();
    return codes.map((code) => String.fromCharCode(code)).join("");
  }

  #word(): number {
    const bytes = this.cursor.read(4);
    return this.#isLittle ? bytes.readUInt32LE() : bytes.readUInt32BE();
  }
}
