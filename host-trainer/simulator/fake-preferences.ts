import type { Preferences } from "../../firmware/board.js";
import { BANKS_DOMAIN } from "../../firmware/storage/preference-banks.js";
import { fromHex, toHex } from "../bytes.js";
import type { PreferenceContents } from "../computer/stored-preferences.js";

const MAX_NAME_LENGTH = 31;
const MAX_VALUE_BYTES = 63;
/** Longer values are saved, but their tail does not read back. */
const READABLE_BYTES = 61;
/** A 4 KB sector, less its signature. */
const SECTOR_BYTES = 4092;

/** Thrown by the write at which the power goes, and by each one after it. */
export class PowerCut extends Error {
  constructor() {
    super("The power was cut.");
  }
}

/** The room an entry takes: both names with their terminators, a type, a length and the value, aligned. */
function entryBytes(name: string, valueBytes: number): number {
  return 4 * Math.ceil((name.length + 4 + valueBytes) / 4);
}

/**
 * The Pico's `Preference`, in memory, with its limits. As there, a `set` is two writes: it erases the old
 * entry and then appends the new one, so a power cut or a full sector in between loses both. The show's
 * pages, which a Pico keeps beside that sector, are here too, and free of its limits.
 */
export class FakePreferences implements Preferences {
  /** Erases and appends so far. */
  writes = 0;

  readonly #values = new Map<string, Uint8Array>();
  #writesLeft = Infinity;

  constructor(contents: PreferenceContents = {}) {
    for (const [name, hex] of Object.entries(contents)) this.#values.set(name, fromHex(hex));
  }

  /** What survives a restart. The constructor takes it back. */
  toJSON(): PreferenceContents {
    return Object.fromEntries([...this.#values].map(([name, value]) => [name, toHex(value)]));
  }

  /** Lets `count` more writes through, and fails the rest. `Infinity` brings the power back. */
  cutPowerAfter(count: number): void {
    this.#writesLeft = count;
  }

  get(domain: string, key: string): ArrayBuffer | undefined {
    const value = this.#values.get(`${domain}/${key}`);
    if (domain === BANKS_DOMAIN) return value?.slice().buffer;
    return value && Uint8Array.from(value, (byte, at) => (at < READABLE_BYTES ? byte : ~byte)).buffer;
  }

  set(domain: string, key: string, value: ArrayBuffer): void {
    if (domain.length > MAX_NAME_LENGTH || key.length > MAX_NAME_LENGTH) throw new Error("too long");
    if (!(value instanceof ArrayBuffer)) throw new Error("unsupported type");
    const inSector = domain !== BANKS_DOMAIN;
    if (inSector && value.byteLength > MAX_VALUE_BYTES) throw new Error("can't save prefs");
    const name = `${domain}/${key}`;
    this.delete(domain, key);
    if (inSector && this.#usedBytes() + entryBytes(name, value.byteLength) > SECTOR_BYTES) {
      throw new Error("can't save prefs");
    }
    this.#countWrite();
    this.#values.set(name, new Uint8Array(value.slice(0)));
  }

  delete(domain: string, key: string): void {
    const name = `${domain}/${key}`;
    if (!this.#values.has(name)) return;
    this.#countWrite();
    this.#values.delete(name);
  }

  #countWrite(): void {
    if (this.#writesLeft <= 0) throw new PowerCut();
    this.#writesLeft--;
    this.writes++;
  }

  #usedBytes(): number {
    return [...this.#values]
      .filter(([name]) => !name.startsWith(`${BANKS_DOMAIN}/`))
      .reduce((sum, [name, value]) => sum + entryBytes(name, value.length), 0);
  }
}
