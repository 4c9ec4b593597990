import type { Transport } from "../link/transport.js";
import { nextTurn } from "../turns.js";
import type { Hand } from "./hand.js";

/** How often the line is looked at, and how often signals get their turn, in simulated time. */
const POLL_MS = 10;
const YIELD_MS = 500;
/** A paced rig that has fallen behind makes up for no more real time than this. */
const CATCH_UP_MS = 100;

const sleep = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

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
  let nextYield = 0;
  return {
    name: "the simulated rig",
    simulatedTime: !paced,
    now: () => rig.time,
    write: (bytes) => rig.send(bytes),
    lendHand: (request) => rig.hardware.hand.take(request),
    async read(timeoutMs) {
      const start = rig.time;
      // A paced rig never runs more than a tick ahead, so that a stop reaches it in time.
      const end = start + (paced ? Math.min(timeoutMs, POLL_MS) : timeoutMs);
      let bytes = rig.receive();
      while (bytes.length === 0 && rig.time < end) {
        rig.advance(POLL_MS);
        bytes = rig.receive();
      }
      if (paced) {
        const now = performance.now();
        due = Math.max(due, now - CATCH_UP_MS) + (rig.time - start) / (paced === true ? 1 : paced());
        await (due > now ? sleep(due - now) : nextTurn());
      } else if (rig.time >= nextYield) {
        nextYield = rig.time + YIELD_MS;
        await nextTurn();
      }
      return bytes;
    },
    close: () => Promise.resolve(),
  };
}
