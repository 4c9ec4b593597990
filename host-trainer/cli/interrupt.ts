// Ctrl-C, for the commands that hold no rig.
import { setImmediate } from "node:timers/promises";
import { Interrupted } from "../errors.js";

const [OPEN, FINISHING, INTERRUPTED] = [0, 1, 2];
/** In ms: how long after Ctrl-C another program has had its chance to end, and this one exits in any case. */
const GRACE = { toEnd: 900, toExit: 1000 };

/** Whether a command finishes or is interrupted. Of two threads, the first to say so decides. */
export class Ending {
  readonly #state: Int32Array;

  constructor(readonly shared = new SharedArrayBuffer(4)) {
    this.#state = new Int32Array(shared);
  }

  get interrupted(): boolean {
    return Atomics.load(this.#state, 0) === INTERRUPTED;
  }

  /** False if it is too late. */
  interrupt(): boolean {
    return Atomics.compareExchange(this.#state, 0, OPEN, INTERRUPTED) !== FINISHING;
  }

  /** False if it is too late. */
  finish(): boolean {
    return Atomics.compareExchange(this.#state, 0, OPEN, FINISHING) !== INTERRUPTED;
  }
}

let outcome: Ending | undefined;

export function shareOutcome(shared: Ending): void {
  outcome = shared;
}

/** Call just before writing the files: from here on Ctrl-C lets the command finish, so it leaves all of them or none. */
export function finishRegardless(): void {
  if (outcome?.finish() === false) process.exit();
}

/** If the program is still there in `delay` ms, lets the signal end it, which a shell also reports as 130. */
export function dieOfInterrupt(delay: number): void {
  setTimeout(() => process.removeAllListeners("SIGINT").kill(process.pid, "SIGINT"), delay).unref();
}

/**
 * Runs `work`, which waits for another program. A terminal sends Ctrl-C to that program too, so `work` fails and clears
 * up after itself. If the signal came to this program alone, it gives up on `work`.
 */
export async function interruptibly<Value>(
  work: () => Value | Promise<Value>,
  words: string,
): Promise<Value> {
  const interrupted = new Interrupted(words);
  const signal = { came: false, giveUp: (): void => undefined };
  const givenUp = new Promise<never>((_, reject) => (signal.giveUp = () => reject(interrupted)));
  const onSignal = (): void => {
    signal.came = true;
    setTimeout(signal.giveUp, GRACE.toEnd).unref();
    setTimeout(() => process.exit(interrupted.exitCode), GRACE.toExit).unref();
  };
  process.on("SIGINT", onSignal);
  const [result] = await Promise.allSettled([Promise.race([Promise.resolve().then(work), givenUp])]);
  // A signal that came while this thread was busy is seen only after a whole turn of the event loop.
  await setImmediate();
  await setImmediate();
  if (signal.came) throw interrupted;
  process.off("SIGINT", onSignal);
  if (result.status === "rejected") throw result.reason;
  return result.value;
}
