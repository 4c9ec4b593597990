import type { HandRequest } from "./hand-requests.js";

/** How punctual a loop on this computer has been while its motors were on. */
export interface LoopTiming {
  steps: number;
  /** Those that started over 2 ms late, or not at all. */
  lateSteps: number;
  worstLateMs: number;
}

/** What this computer knows of a rig, beyond what its firmware tells. */
export interface HostFindings {
  /** Only if the loop runs on this computer. */
  timing?: LoopTiming;
  /** What is wrong with a tracker, a port's other end or the store, and the cure. */
  trouble?: string;
  /** Set while the port's other end does not answer, so that the motors may be on whatever the mode. */
  outOfReach?: true;
}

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
  findings?(): HostFindings;
  close(): Promise<void>;
}
