// Ctrl-C, for the commands that hold no rig.
import { setImmediate } from "node:timers/promises";
import { Interrupted } from "../errors.js";

const [OPEN, FINISHING, INTERRUPTED] = [0, 1, 2];
/** How long after Ctrl-C another program has had its chance to end, and this one exits in any case. */
const GRACE_MS = { toEnd: 900, toExit: 1000 };
const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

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
 * Runs `work`, which waits for another program. Ctrl-C or a kill aborts its signal, so that it can end that program and clear up
 * after itself. If that takes too long, this gives up on `work`.
 */
export async function interruptibly<Value>(
  work: (signal: AbortSignal) => Value | Promise<Value>,
  words: string,
): Promise<Value> {
  const interrupted = new Interrupted(words);
  const abort = new AbortController();
  let giveUp = (): void => undefined;
  const givenUp = new Promise<never>((_, reject) => (giveUp = () => reject(interrupted)));
  const onSignal = (): void => {
    abort.abort();
    setTimeout(giveUp, GRACE_MS.toEnd).unref();
    setTimeout(() => process.exit(interrupted.exitCode), GRACE_MS.toExit).unref();
  };
  for (const name of ENDING_SIGNALS) process.on(name, onSignal);
  const [result] = await Promise.allSettled([
    Promise.race([Promise.resolve(abort.signal).then(work), givenUp]),
  ]);
  // A signal that came while this thread was busy is seen only after a whole turn of the event loop.
  await setImmediate();
  await setImmediate();
  if (abort.signal.aborted) throw interrupted;
  for (const name of ENDING_SIGNALS) process.off(name, onSignal);
  if (result.status === "rejected") throw result.reason;
  return result.value;
}
