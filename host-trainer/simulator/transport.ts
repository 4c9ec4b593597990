import { setImmediate, setTimeout } from "node:timers/promises";
import type { Transport } from "../link/transport.js";
import type { Hand } from "./hand.js";

/** How often the line is looked at, and how often signals get their turn, in simulated ms. */
const POLL = 10;
const BREATH = 500;
/** A paced rig that has fallen behind makes up for no more than so many real ms. */
const CATCH_UP = 100;

/** A rig whose time passes only when it is told to. */
export interface SteppedRig {
  /** In ms. */
  readonly time: number;
  readonly hardware: { readonly hand: Hand };
  advance(milliseconds: number): void;
  /** Takes bytes from the host. */
  send(bytes: Uint8Array): void;
  /** Hands over its bytes for the host. */
  receive(): Uint8Array;
}

/**
 * The cable to a simulated rig. Its time passes while the host waits: at once, or `paced` as real time, or as many times
 * faster than that as `paced` gives.
 */
export function simulatedTransport(rig: SteppedRig, paced: boolean | (() => number) = false): Transport {
  let due = performance.now();
  let nextBreath = 0;
  return {
    name: "the simulated rig",
    now: () => rig.time,
    write: (bytes) => rig.send(bytes),
    lendHand: (request) => rig.hardware.hand.take(request),
    async read(timeoutMs) {
      const start = rig.time;
      const end = start + timeoutMs;
      let bytes = rig.receive();
      while (bytes.length === 0 && rig.time < end) {
        rig.advance(POLL);
        bytes = rig.receive();
      }
      if (paced) {
        const now = performance.now();
        due = Math.max(due, now - CATCH_UP) + (rig.time - start) / (paced === true ? 1 : paced());
        await (due > now ? setTimeout(due - now) : setImmediate());
      } else if (rig.time >= nextBreath) {
        nextBreath = rig.time + BREATH;
        await setImmediate();
      }
      return bytes;
    },
    close: () => Promise.resolve(),
  };
}
