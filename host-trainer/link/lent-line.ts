import { setTimeout } from "node:timers/promises";
import { Interrupted } from "../errors.js";
import type { Transport } from "./transport.js";

/** In ms. */
const POLL = 20;

/** A transport that is lent to some work, and can be taken back from work that waits for something else. */
export class LentLine<Line extends Transport> {
  readonly transport: Line;
  #reads = 0;
  #takenBack = false;

  constructor(line: Line) {
    this.transport = {
      ...line,
      write: (bytes: Uint8Array) => {
        if (!this.#takenBack) line.write(bytes);
      },
      read: async (timeoutMs: number) => {
        if (this.#takenBack) throw new Interrupted("Interrupted.");
        this.#reads++;
        try {
          return await line.read(timeoutMs);
        } finally {
          this.#reads--;
        }
      },
    };
  }

  /** Lets a request that is under way have its answer, so that a write to the rig's flash is never left in doubt. */
  async takeBack(): Promise<void> {
    while (this.#reads > 0) await setTimeout(POLL);
    this.#takenBack = true;
  }
}
