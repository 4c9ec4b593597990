import { type Connection, type Monitor, pause } from "./connection.js";

/** In ms: how long the rig has to confirm a stop before the page warns, and the pause between two tries. */
const WARNING_MS = 1000;
const RETRY_MS = 200;
/** A try that has had no answer for this long is given up for a new one. */
const PATIENCE_MS = 4000;

/** Sends Stop until the rig has said that its motors are off. It is the only request that is ever sent again. */
export class Stopper {
  state: "confirmed" | "waiting" | "overdue" = "confirmed";
  readonly #connection: Connection;
  readonly #onChange: () => void;
  #presses = 0;
  #warningTimer = 0;

  constructor(connection: Connection, onChange: () => void) {
    this.#connection = connection;
    this.#onChange = onChange;
  }

  /** Each press is sent at once, and takes over from the one before. */
  async stop(): Promise<void> {
    const press = ++this.#presses;
    if (this.state === "confirmed") {
      this.#warningTimer = window.setTimeout(() => this.#enter("overdue"), WARNING_MS);
      this.#enter("waiting");
    }
    // Whatever rig is at this address gets the stop, once. Only ours can confirm it.
    for (let stopped: Monitor | undefined; press === this.#presses;) {
      const { monitor } = this.#connection;
      if (monitor !== stopped && (await this.#send())) stopped = monitor;
      if (press !== this.#presses) return;
      if (stopped?.servesOurRig) {
        clearTimeout(this.#warningTimer);
        this.#enter("confirmed");
        return;
      }
      await this.#connection.findMonitor();
      if (this.#connection.monitor === monitor) await pause(RETRY_MS);
    }
  }

  #send(): Promise<boolean> {
    return this.#connection.post("/stop", {}, { signal: AbortSignal.timeout(PATIENCE_MS) }).then(
      () => true,
      () => false,
    );
  }

  #enter(state: Stopper["state"]): void {
    this.state = state;
    this.#onChange();
  }
}
