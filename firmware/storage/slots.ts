import { crc32 } from "../../shared/checksums.js";
import type { Preferences } from "../board.js";

/** The Pico's `Preference` saves 62 and 63 bytes too, but reads them back corrupt. */
const CHUNK_BYTES = 61;

/** A header is a CRC-32 of all that follows it, a sequence number and the length, little-endian. */
const Header = Object.freeze({ checksum: 0, sequence: 4, length: 8, bytes: 10 });

export interface AtomicPreferences extends Preferences {
  /**
   * Makes all of `change` last, or none of it. A board has this if a power cut during the write of one
   * key can harm other keys.
   */
  atomically?(change: () => void): void;
}

interface Slot {
  index: number;
  sequence: number;
  bytes: Uint8Array;
}

/**
 * The last two versions of a set of bytes, under the preference domain `name`. A save overwrites the
 * older slot, and removes its header first and writes it last, so a cut save leaves `current` as it was.
 */
export class Slots {
  current: Uint8Array | undefined;
  previous: Uint8Array | undefined;
  /** A save was once completed, but no slot is whole. */
  damaged = false;

  readonly #preferences: AtomicPreferences;
  readonly #name: string;
  #newest: Slot | undefined;

  constructor(preferences: AtomicPreferences, name: string) {
    this.#preferences = preferences;
    this.#name = name;
    this.#load();
  }

  /** Makes `bytes` the current set. Throws if they cannot be written or do not read back. */
  save(bytes: Uint8Array): void {
    const index = this.#newest?.index === 0 ? 1 : 0;
    const sequence = (this.#newest?.sequence ?? 0) + 1;
    this.#change(() => this.#write({ index, sequence, bytes }));
    if (this.#newest?.sequence !== sequence) throw new Error(`The stored ${this.#name} did not read back.`);
  }

  /** Removes all but the current set, and so also what a failed save has left. */
  dropPrevious(): void {
    const index = this.#newest?.index === 0 ? 1 : 0;
    this.#change(() => {
      this.#preferences.delete(this.#name, headerKey(index));
      this.#deleteChunks(index, 0);
    });
  }

  #change(write: () => void): void {
    try {
      if (this.#preferences.atomically) this.#preferences.atomically(write);
      else write();
    } finally {
      this.#load();
    }
  }

  #deleteChunks(index: number, first: number): void {
    for (let chunk = first; this.#has(chunkKey(index, chunk)); chunk++)
      this.#preferences.delete(this.#name, chunkKey(index, chunk));
  }

  #load(): void {
    const whole = [this.#read(0), this.#read(1)].filter((slot) => slot !== undefined);
    if (whole.length === 2 && whole[0].sequence < whole[1].sequence) whole.reverse();
    this.#newest = whole.at(0);
    this.current = this.#newest?.bytes;
    this.previous = whole.at(1)?.bytes;
    this.damaged = whole.length === 0 && (this.#has(headerKey(0)) || this.#has(headerKey(1)));
  }

  #read(index: number): Slot | undefined {
    const header = this.#get(headerKey(index));
    if (header?.length !== Header.bytes) return undefined;
    const fields = new DataView(header.buffer);
    const record = new Uint8Array(Header.bytes + fields.getUint16(Header.length, true));
    record.set(header);
    for (let chunk = 0, at = Header.bytes; at < record.length; chunk++, at += CHUNK_BYTES) {
      const bytes = this.#get(chunkKey(index, chunk));
      if (bytes?.length !== Math.min(CHUNK_BYTES, record.length - at)) return undefined;
      record.set(bytes, at);
    }
    if (crc32(record, Header.sequence) !== fields.getInt32(Header.checksum, true)) return undefined;
    return { index, sequence: fields.getUint32(Header.sequence, true), bytes: record.slice(Header.bytes) };
  }

  #write({ index, sequence, bytes }: Slot): void {
    const record = new Uint8Array(Header.bytes + bytes.length);
    const fields = new DataView(record.buffer);
    record.set(bytes, Header.bytes);
    fields.setUint32(Header.sequence, sequence, true);
    fields.setUint16(Header.length, bytes.length, true);
    fields.setInt32(Header.checksum, crc32(record, Header.sequence), true);

    this.#preferences.delete(this.#name, headerKey(index));
    let chunk = 0;
    for (let at = Header.bytes; at < record.length; at += CHUNK_BYTES) {
      this.#preferences.set(this.#name, chunkKey(index, chunk++), record.buffer.slice(at, at + CHUNK_BYTES));
    }
    this.#deleteChunks(index, chunk);
    this.#preferences.set(this.#name, headerKey(index), record.buffer.slice(0, Header.bytes));
  }

  #has(key: string): boolean {
    return this.#preferences.get(this.#name, key) !== undefined;
  }

  #get(key: string): Uint8Array | undefined {
    const value = this.#preferences.get(this.#name, key);
    return value instanceof ArrayBuffer ? new Uint8Array(value) : undefined;
  }
}

function headerKey(slot: number): string {
  return `${slot}`;
}

function chunkKey(slot: number, chunk: number): string {
  return `${slot}.${chunk}`;
}
