import { RAM_START } from "./fast-core.js";
import { MISS_CYCLES } from "./flash-cache.js";
import { FLASH_START } from "./flash.js";
import type { Pico } from "./pico.js";

/** Watching slows the emulator, so it watches only every nth tick. No step is a multiple of it. */
const EVERY = 47;

/** Where the processor's time goes. */
export class Profile {
  readonly #pico: Pico;
  readonly #nanos = new Map<number, number>();
  #total = 0;
  #misses = 0;

  /** It watches while `counts()` holds. */
  constructor(pico: Pico, counts: () => boolean) {
    this.#pico = pico;
    const note = (address: number, nanos: number, misses: number): void => {
      this.#nanos.set(address, (this.#nanos.get(address) ?? 0) + nanos);
      this.#total += nanos;
      this.#misses += misses;
    };
    let ticks = 0;
    pico.hook("xs_clock_sleep", () => {
      pico.onInstruction = ++ticks % EVERY === 0 && counts() ? note : undefined;
    });
  }

  /** The share of the time that went on waiting for the flash. */
  get waiting(): number {
    return (1e9 * this.#misses * MISS_CYCLES) / this.#pico.chip.clkSys / this.#total;
  }

  /** The functions that still run from the flash, each with its share of the time, the dearest first. */
  get inFlash(): [name: string, share: number][] {
    const symbols = [...this.#pico.symbols].sort((a, b) => b[1] - a[1]);
    const shares = new Map<string, number>();
    for (const [address, nanos] of this.#nanos) {
      const name = symbols.find(([, start]) => start <= address)?.[0];
      if (name && address >= FLASH_START && address < RAM_START)
        shares.set(name, (shares.get(name) ?? 0) + nanos / this.#total);
    }
    return [...shares].sort((a, b) => b[1] - a[1]);
  }
}
