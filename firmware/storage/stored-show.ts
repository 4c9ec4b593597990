import type { Result } from "../../shared/protocol.js";
import {
  arePlayable,
  decodeShowIndex,
  Entry,
  MAX_INDEX_BYTES,
  MAX_STEPS_BYTES,
  type ShowIndex,
} from "../../shared/show-index.js";
import { SHOW_BYTES } from "../../shared/show.js";
import type { Banks } from "../board.js";
import { type Bank, BankedBlob } from "./banked-blob.js";

/** Steps in their blob's form, with room for the most that there may be. */
export class Steps {
  readonly bytes = new Uint8Array(MAX_STEPS_BYTES);
  count = 0;

  copy(bytes: Uint8Array, count: number): void {
    const own = this.bytes;
    for (let i = count * SHOW_BYTES.step; i--;) own[i] = bytes[i];
    this.count = count;
  }
}

/** The drawings and the show in flash memory, and the list that a host has sent, which lasts until a restart. */
export class StoredShow {
  readonly steps = new Steps();
  readonly list = new Steps();
  /** Of each drawing: see `Entry`. */
  entries: Uint16Array = new Uint16Array(0);
  readonly #blob: BankedBlob;
  #unreadable = false;

  constructor(banks: Banks) {
    const { current } = (this.#blob = new BankedBlob(banks));
    const index = current && this.#decode(current);
    if (index) this.#takeUp(index);
    else this.#unreadable = current !== undefined;
  }

  /** Something is stored, but it cannot be read. */
  get corrupt(): boolean {
    return this.#blob.damaged || this.#unreadable;
  }

  /** Of the blob, or 0 if there is none. */
  get length(): number {
    return this.#blob.current?.length ?? 0;
  }

  read(offset: number, into: Uint8Array, count: number): void {
    const { current } = this.#blob;
    if (current) this.#blob.read(current, offset, into, count);
  }

  /** Throws if the flash fails. */
  writePage(page: number, bytes: Uint8Array): Result {
    return this.#blob.writePage(page, bytes) ? "ok" : "bad-request";
  }

  /** Puts the pages that were written to use, and keeps them. Throws if the flash fails. */
  commit(length: number): Result {
    const draft = this.#blob.draft(length);
    const index = draft && this.#decode(draft);
    if (!index) return "bad-blob";
    this.#blob.keep(draft);
    this.#takeUp(index);
    return "ok";
  }

  setList(bytes: Uint8Array, count: number): Result {
    const drawings = this.entries.length / Entry.fields;
    if (count === 0 || !arePlayable(bytes, count * SHOW_BYTES.step, drawings)) return "bad-request";
    this.list.copy(bytes, count);
    return "ok";
  }

  #takeUp({ steps, entries }: ShowIndex): void {
    this.steps.copy(steps, steps.length / SHOW_BYTES.step);
    this.entries = entries;
    // Its drawings may have other numbers now.
    this.list.count = 0;
    this.#unreadable = false;
  }

  #decode(bank: Bank): ShowIndex | undefined {
    const front = new Uint8Array(MAX_INDEX_BYTES);
    this.#blob.read(bank, 0, front, MAX_INDEX_BYTES);
    try {
      return decodeShowIndex(front, bank.length);
    } catch {
      return undefined;
    }
  }
}
