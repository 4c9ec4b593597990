import type { HandRequest } from "./hand-requests.js";

/** A byte line to a rig. The host's sense of time comes from it too, so a simulated rig can run fast. */
export interface Transport {
  /** For messages: a port's path, or "the simulated rig". */
  readonly name: string;
  /** In ms. */
  now(): number;
  /** Set if the rig's time passes only while the host reads. */
  readonly simulatedTime?: boolean;
  write(bytes: Uint8Array): void;
  /** Waits for bytes, and gives none after `timeoutMs`. Throws a `RigError` once the line is gone. */
  read(timeoutMs: number): Promise<Uint8Array>;
  /** A simulated rig comes with a simulated user, who does what is asked. */
  lendHand?(request: HandRequest): void;
  close(): Promise<void>;
}
