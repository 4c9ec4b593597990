import type { Banks, Board, ByteStream } from "../../board.js";
import { sleep, watchdog } from "../timers.js";
import * as io from "./io.js";
import { openPreferences } from "./preferences.js";

const usb: ByteStream = {
  read(into: Uint8Array, offset: number, count: number): number {
    return native<number>("xs_usb_read").call(this, into, offset, count);
  },
  write(bytes: Uint8Array, count: number): void {
    native("xs_usb_write").call(this, bytes, count);
  },
};

const banks: Banks = {
  read(bank: number, offset: number, into: Uint8Array, count: number): void {
    native("xs_banks_read").call(this, bank, offset, into, count);
  },
  erase(bank: number): void {
    native("xs_banks_erase").call(this, bank);
  },
  write(bank: number, page: number, bytes: Uint8Array): void {
    native("xs_banks_write").call(this, bank, page, bytes);
  },
};

/** Raspberry Pi Pico and Pico 2. */
export const board: Board = {
  name: native<string>("xs_board_name").call(undefined),
  io,
  host: usb,
  preferences: openPreferences(),
  banks,
  watchdog,
  fatalError: native<string | undefined>("xs_fatal_error").call(undefined),
  now(): number {
    return native<number>("xs_clock_now").call(this);
  },
  collectGarbage(): void {
    native("xs_collect_garbage").call(this);
  },
  run(tick: () => number, abort: () => void): void {
    // XS calls this hook before it restarts, on an uncaught exception or when its memory is full.
    Object.assign(globalThis, { abort });
    for (;;) sleep(tick());
  },
};
