import { setImmediate, setTimeout } from "node:timers/promises";
import type { Transport } from "../link/transport.js";
import type { SimulatedRig } from "./simulated-rig.js";

/** How often the line is looked at, and how often signals get their turn, in simulated ms. */
const POLL = 10;
const BREATH = 500;

/** The cable to a simulated rig. Its time passes while the host waits: at once, or `paced` as real time. */
export function simulatedTransport(rig: SimulatedRig, paced = false): Transport {
  const origin = performance.now() - rig.time;
  let nextBreath = 0;
  return {
    name: "the simulated rig",
    now: () => rig.time,
    write: (bytes) => rig.board.fromHost.write(bytes),
    async read(timeoutMs) {
      const end = rig.time + timeoutMs;
      let bytes = rig.board.toHost.drain();
      while (bytes.length === 0 && rig.time < end) {
        rig.advance(POLL);
        bytes = rig.board.toHost.drain();
      }
      if (paced) await setTimeout(Math.max(0, origin + rig.time - performance.now()));
      else if (rig.time >= nextBreath) {
        nextBreath = rig.time + BREATH;
        await setImmediate();
      }
      return bytes;
    },
    close: () => Promise.resolve(),
  };
}
