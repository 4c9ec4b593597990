import { crc32 } from "./checksums.js";

/** What the rig stores. A store's place in this list is its number in blobs and on the link. */
export const STORES = Object.freeze(["gains", "settings", "waypoints"] as const);
export type Store = (typeof STORES)[number];

export const MAX_BLOB = 860;
/** Version 2 is a body of version 1, an extension, and where that starts. A blob with no extension is version 1. */
export const BLOB_VERSION = 2;
export const BLOB_VERSION_AT = 3;
export const MAGIC = 0x5042; // "BP"
const HEADER = 4;
const SPLIT = 2;
const CHECKSUM = 4;

const SIZES = Object.freeze({ u8: 1, u16: 2, i16: 2, f32: 4 });
export type Field = keyof typeof SIZES;

/** Builds a blob: magic, store, version, little-endian fields, CRC-32. */
export class BlobWriter {
  readonly #bytes = new Uint8Array(MAX_BLOB);
  readonly #view = new DataView(this.#bytes.buffer);
  #at = 0;
  #split = 0;

  constructor(store: Store) {
    this.put("u16", MAGIC);
    this.put("u8", STORES.indexOf(store), 1);
  }

  put(field: Field, ...values: number[]): void {
    for (const value of values) {
      if (field === "f32") this.#view.setFloat32(this.#at, value, true);
      else if (field === "u8") this.#view.setUint8(this.#at, value);
      else this.#view.setUint16(this.#at, Math.round(value), true);
      this.#at += SIZES[field];
    }
  }

  /** What is put from now on is the extension. */
  extend(): void {
    this.#bytes[BLOB_VERSION_AT] = 2;
    this.#split = this.#at;
  }

  finish(): Uint8Array {
    if (this.#split) this.put("u16", this.#split);
    return sealed(this.#bytes, this.#at);
  }
}

/** The first `length` bytes, and their checksum. */
function sealed(bytes: Uint8Array, length: number): Uint8Array {
  const blob = bytes.slice(0, length + CHECKSUM);
  new DataView(blob.buffer).setInt32(length, crc32(blob, 0, length), true);
  return blob;
}

/** Where the extension of a blob of version 2 starts, or nothing if it cannot start there. */
function splitOf(bytes: Uint8Array): number | undefined {
  const at = bytes.length - CHECKSUM - SPLIT;
  const split = bytes[at] + 256 * bytes[at + 1];
  return split >= HEADER && split <= at ? split : undefined;
}

/** A blob as a reader of version 1 can take it. */
export function withoutExtension(bytes: Uint8Array): Uint8Array {
  const split = bytes[BLOB_VERSION_AT] === 2 ? splitOf(bytes) : undefined;
  if (split === undefined) return bytes;
  const body = Uint8Array.from(bytes);
  body[BLOB_VERSION_AT] = 1;
  return sealed(body, split);
}

/** Reads a blob's fields in order. It throws on a blob that is damaged, foreign or too short. */
export class BlobReader {
  readonly #view: DataView;
  readonly #extensionEnd: number;
  #end: number;
  #at = HEADER;

  constructor(store: Store, bytes: Uint8Array) {
    const view = (this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
    const end = bytes.length - CHECKSUM;
    if (end < HEADER || view.getInt32(end, true) !== crc32(bytes, 0, end)) throw new Error("wrong checksum");
    if (view.getUint16(0, true) !== MAGIC || STORES[bytes[2]] !== store) throw new Error(`not ${store}`);
    const version = bytes[BLOB_VERSION_AT];
    if (version < 1 || version > BLOB_VERSION) throw new Error(`blob version ${version} is unknown`);
    const split = version === 1 ? end : splitOf(bytes);
    if (split === undefined) throw new Error("blob version 2 lacks its extension");
    this.#end = split;
    this.#extensionEnd = version === 1 ? end : end - SPLIT;
  }

  /** Goes on to the extension, once the body is `done`. If there is none, it stays so. */
  openExtension(): void {
    this.#end = this.#extensionEnd;
  }

  get done(): boolean {
    return this.#at === this.#end;
  }

  take(field: Field): number {
    const at = this.#at;
    const float = field === "f32";
    if ((this.#at += float ? SIZES.f32 : SIZES[field]) > this.#end) throw new Error("cut short");
    if (float) return this.#view.getFloat32(at, true);
    if (field === "u8") return this.#view.getUint8(at);
    return field === "u16" ? this.#view.getUint16(at, true) : this.#view.getInt16(at, true);
  }

  takeMany(field: Field, count: number): number[] {
    const values = new Array<number>(count).fill(0);
    for (let i = 0; i < count; i++) values[i] = this.take(field);
    return values;
  }
}
