import { crc32 } from "./crc.js";

/** What the rig stores. A store's place in this list is its number in blobs and on the link. */
export const STORES = Object.freeze(["gains", "settings", "waypoints"] as const);
export type Store = (typeof STORES)[number];

export const MAX_BLOB = 400;
const MAGIC = 0x5042; // "BP"
const VERSION = 1;
const HEADER = 4;
const CHECKSUM = 4;

const SIZES = Object.freeze({ u8: 1, u16: 2, i16: 2, f32: 4 });
export type Field = keyof typeof SIZES;

/** Builds a blob: magic, store, version, little-endian fields, CRC-32. */
export class BlobWriter {
  readonly #bytes = new Uint8Array(MAX_BLOB);
  readonly #view = new DataView(this.#bytes.buffer);
  #at = 0;

  constructor(store: Store) {
    this.put("u16", MAGIC);
    this.put("u8", STORES.indexOf(store), VERSION);
  }

  put(field: Field, ...values: number[]): void {
    for (const value of values) {
      if (field === "f32") this.#view.setFloat32(this.#at, value, true);
      else if (field === "u8") this.#view.setUint8(this.#at, value);
      else this.#view.setUint16(this.#at, Math.round(value), true);
      this.#at += SIZES[field];
    }
  }

  finish(): Uint8Array {
    this.#view.setInt32(this.#at, crc32(this.#bytes, 0, this.#at), true);
    return this.#bytes.slice(0, this.#at + CHECKSUM);
  }
}

/** Reads a blob's fields in order. It throws on a blob that is damaged, foreign or too short. */
export class BlobReader {
  readonly #view: DataView;
  readonly #end: number;
  #at = HEADER;

  constructor(store: Store, bytes: Uint8Array) {
    const view = (this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
    const end = (this.#end = bytes.length - CHECKSUM);
    if (end < HEADER || view.getInt32(end, true) !== crc32(bytes, 0, end)) throw new Error("wrong checksum");
    if (view.getUint16(0, true) !== MAGIC || STORES[bytes[2]] !== store) throw new Error(`not ${store}`);
    if (bytes[3] !== VERSION) throw new Error(`blob version ${bytes[3]} is unknown`);
  }

  get done(): boolean {
    return this.#at === this.#end;
  }

  take(field: Field): number {
    const at = this.#at;
    this.#at += SIZES[field];
    if (this.#at > this.#end) throw new Error("cut short");
    if (field === "f32") return this.#view.getFloat32(at, true);
    if (field === "u8") return this.#view.getUint8(at);
    return field === "u16" ? this.#view.getUint16(at, true) : this.#view.getInt16(at, true);
  }

  takeMany(field: Field, count: number): number[] {
    return Array.from({ length: count }, () => this.take(field));
  }
}
