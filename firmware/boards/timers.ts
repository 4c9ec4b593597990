// The bindings for the C functions in each board's watchdog.c and clock.c.
import type { Watchdog } from "../board.js";

export const watchdog: Watchdog = {
  fired: native<boolean>("xs_watchdog_fired").call(undefined),
  start(timeoutMs: number): void {
    native("xs_watchdog_start").call(this, timeoutMs);
  },
  feed(): void {
    native("xs_watchdog_feed").call(this);
  },
};

export function sleep(this: unknown, milliseconds: number): void {
  native("xs_clock_sleep").call(this, milliseconds);
}
