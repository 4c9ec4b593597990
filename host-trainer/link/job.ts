import type { Store } from "../../shared/blob.js";
import { Interrupted } from "../errors.js";
import type { HandRequest } from "./hand-requests.js";

export interface JobOptions {
  /** Ends the job. Its reason gives the error's words, if that is an `Interrupted`. */
  readonly signal?: AbortSignal;
  /** The user must do something at the rig. */
  readonly onHandRequest?: (request: HandRequest) => void;
}

/** A piece of work that has the rig to itself. */
export interface Job extends JobOptions {
  /** What it has stored on the rig so far. If it fails, its error says so. */
  readonly stored: Set<Store | "show">;
}

export function throwIfInterrupted(signal: AbortSignal | undefined): void {
  if (!signal?.aborted) return;
  const reason: unknown = signal.reason;
  // A new one each time, since each job adds its own words.
  throw reason instanceof Interrupted
    ? new Interrupted(reason.text, { details: reason.details })
    : new Interrupted();
}

/** Settles as `promise` does, unless the signal comes first. */
export async function unlessInterrupted<Value>(
  promise: Promise<Value>,
  signal?: AbortSignal,
): Promise<Value> {
  let wake = (): void => undefined;
  const aborted = new Promise<void>((resolve) => (wake = resolve));
  signal?.addEventListener("abort", wake);
  if (signal?.aborted) wake();
  await Promise.race([promise, aborted]).finally(() => signal?.removeEventListener("abort", wake));
  throwIfInterrupted(signal);
  return promise;
}

export function anySignal(...signals: (AbortSignal | undefined)[]): AbortSignal {
  return AbortSignal.any(signals.filter((signal) => signal !== undefined));
}
