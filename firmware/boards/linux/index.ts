import type { Board, Watchdog } from "../../board.js";
import * as io from "./io.js";
import { exchangeWithPlant, isPlantAttached } from "./plant.js";
import { openPreferences } from "./preferences.js";
import { Terminal } from "./terminal.js";

/** How long a start waits for a plant, without which the emergency stop reads as pressed. */
const PLANT_WAIT_MS = 2000;

const watchdog: Watchdog = {
  fired: native<boolean>("xs_watchdog_fired").call(undefined),
  start(timeoutMs: number): void {
    native("xs_watchdog_start").call(this, timeoutMs);
  },
  feed(): void {
    native("xs_watchdog_feed").call(this);
  },
};

/** Counts only the delays that ticks ask for, so a busy machine slows the rig and its plant down together. */
let time = 0;

function sleep(this: unknown, milliseconds: number): void {
  native("xs_clock_sleep").call(this, milliseconds);
}

function advance(milliseconds: number): void {
  sleep(milliseconds);
  time = (time + milliseconds) | 0;
  exchangeWithPlant(time, () => watchdog.feed());
}

for (let waited = 0; waited < PLANT_WAIT_MS && !isPlantAttached(); waited += 10) sleep(10);
advance(0);

/** A Linux process, with its host link, its camera and its pins on pseudo-terminals. */
export const board: Board = {
  name: "linux",
  io,
  host: new Terminal("host"),
  preferences: openPreferences(),
  watchdog,
  now: () => time,
  run(tick: () => number, abort: () => void): void {
    try {
      for (;;) advance(tick());
    } finally {
      abort();
      advance(0);
    }
  },
};
