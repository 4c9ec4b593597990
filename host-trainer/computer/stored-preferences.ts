import type { AtomicPreferences } from "../../firmware/storage/slots.js";
import { fromHex, toHex } from "../bytes.js";

/** Values in hexadecimal, by "domain/key". */
export type PreferenceContents = Record<string, string>;

/** The firmware's `Preference`, kept whole by `save`. A change that cannot be saved is undone. */
export class StoredPreferences implements AtomicPreferences {
  #values: Map<string, string>;
  readonly #save: (contents: PreferenceContents) => void;

  constructor(contents: PreferenceContents, save: (contents: PreferenceContents) => void) {
    this.#values = new Map(Object.entries(contents));
    this.#save = save;
  }

  get(domain: string, key: string): ArrayBufferLike | undefined {
    const hex = this.#values.get(`${domain}/${key}`);
    return hex === undefined ? undefined : fromHex(hex).buffer;
  }

  set(domain: string, key: string, value: ArrayBuffer): void {
    this.#values.set(`${domain}/${key}`, toHex(new Uint8Array(value)));
  }

  delete(domain: string, key: string): void {
    this.#values.delete(`${domain}/${key}`);
  }

  /** The firmware makes every change within this. */
  atomically(change: () => void): void {
    const before = new Map(this.#values);
    try {
      change();
      this.#save(Object.fromEntries(this.#values));
    } catch (error) {
      this.#values = before;
      throw error;
    }
  }
}
