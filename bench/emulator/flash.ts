// The Pico's flash chip, which rp2040js cannot write.
import { readFileSync } from "node:fs";

export const FLASH_START = 0x10000000;
const FLASH_BYTES = 2 << 20;
const SECTOR_BYTES = 4096;
const PAGE_BYTES = 256;
/** Typical times of the W25Q16JV. */
const ERASE_MS = 45;
const PROGRAM_MS = 0.4;

export class PowerCut extends Error {}

export class Flash {
  bytes = new Uint8Array(FLASH_BYTES).fill(0xff);
  /** "erase" or "program", for each operation so far. */
  operations: string[] = [];
  #cut: { at: number; random: () => number } | undefined;

  /** Writes a UF2 image as the boot loader would, and returns its size in bytes. */
  install(path: string): number {
    const image = readFileSync(path);
    let size = 0;
    for (let block = 0; block < image.length; block += 512) {
      const offset = image.readUInt32LE(block + 12) - FLASH_START;
      // picotool adds a block beyond the flash, for the RP2350's boot loader.
      if (offset >= FLASH_BYTES) continue;
      this.bytes.set(image.subarray(block + 32, block + 32 + PAGE_BYTES), offset);
      size += PAGE_BYTES;
    }
    return size;
  }

  copy(): Flash {
    const copy = new Flash();
    copy.bytes.set(this.bytes);
    return copy;
  }

  /** Lets `count` more operations finish. In the next, each bit changes only if `random()` says so. */
  cutPowerAfter(count: number, random: () => number): void {
    this.#cut = { at: this.operations.length + count, random };
  }

  /** Returns how long it takes, in ms. */
  erase(offset: number, count: number): number {
    this.#change("erase", offset, count, () => 0xff);
    return (count / SECTOR_BYTES) * ERASE_MS;
  }

  /** Can only clear bits. Returns how long it takes, in ms. */
  program(offset: number, data: Uint8Array): number {
    this.#change("program", offset, data.length, (old, at) => old & data[at]);
    return (data.length / PAGE_BYTES) * PROGRAM_MS;
  }

  #change(kind: string, offset: number, count: number, result: (old: number, at: number) => number): void {
    const cut = this.#cut?.at === this.operations.length ? this.#cut : undefined;
    this.operations.push(kind);
    for (let at = 0; at < count; at++) {
      const old = this.bytes[offset + at];
      const changed = cut ? Math.floor(cut.random() * 256) : 0xff;
      this.bytes[offset + at] = (old & ~changed) | (result(old, at) & changed);
    }
    if (cut) throw new PowerCut();
  }
}
