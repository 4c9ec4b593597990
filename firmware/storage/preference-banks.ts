import { BANK_PAGES, PAGE_BYTES } from "../../shared/show.js";
import type { Banks } from "../board.js";
import type { AtomicPreferences } from "./slots.js";

export const BANKS_DOMAIN = "show";

/** For a board whose preferences have room to spare: a key for each page, and a copy in memory to read from. */
export class PreferenceBanks implements Banks {
  readonly #preferences: AtomicPreferences;
  readonly #pages: (Uint8Array | undefined)[][];

  constructor(preferences: AtomicPreferences) {
    this.#preferences = preferences;
    this.#pages = [0, 1].map((bank) => this.#load(bank));
  }

  read(bank: number, offset: number, into: Uint8Array, count: number): void {
    const pages = this.#pages[bank];
    for (let i = 0; i < count; i++, offset++)
      into[i] = pages[(offset / PAGE_BYTES) | 0]?.[offset % PAGE_BYTES] ?? 0;
  }

  erase(bank: number): void {
    this.#change(bank, () => {
      for (let page = 0; page < BANK_PAGES; page++) this.#preferences.delete(BANKS_DOMAIN, `${bank}.${page}`);
    });
  }

  write(bank: number, page: number, bytes: Uint8Array): void {
    const { buffer } = bytes.slice(0, PAGE_BYTES);
    this.#change(bank, () => this.#preferences.set(BANKS_DOMAIN, `${bank}.${page}`, buffer), page);
  }

  /** Reads back the `page` that has changed, or else the whole bank. */
  #change(bank: number, write: () => void, page?: number): void {
    try {
      if (this.#preferences.atomically) this.#preferences.atomically(write);
      else write();
    } finally {
      if (page === undefined) this.#pages[bank] = this.#load(bank);
      else this.#pages[bank][page] = this.#get(bank, page);
    }
  }

  #load(bank: number): (Uint8Array | undefined)[] {
    return Array.from({ length: BANK_PAGES }, (_, page) => this.#get(bank, page));
  }

  #get(bank: number, page: number): Uint8Array | undefined {
    const value = this.#preferences.get(BANKS_DOMAIN, `${bank}.${page}`);
    return value instanceof ArrayBuffer ? new Uint8Array(value) : undefined;
  }
}
