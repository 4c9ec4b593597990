// What passes between a command and the process that runs its rig's loop. The link's own bytes go as a `Uint8Array`.
import type { PreferenceContents } from "../../computer/stored-preferences.js";
import type { HostFindings } from "../../link/transport.js";
import type { ComputerPort } from "./port-name.js";

export interface LoopOptions {
  port: ComputerPort;
  /** With none, the loop only opens the port, so that closing turns the motors off. */
  storePath?: string;
  stored: PreferenceContents;
  /** Whether the other end's sightings count. */
  isSensor: boolean;
  /** Leaves the port alone, for work that only reads what is stored. */
  offline?: boolean;
}

export interface LoopReport extends HostFindings {
  /** Whether the other end is the rig's sensor, and has sent a sighting. */
  sighted?: boolean;
  /** What it has sent in place of one, and what it has printed as errors. */
  stray?: string;
  errorOutput?: string;
}

export type ToLoop = Uint8Array | { open: LoopOptions } | "close";

export type FromLoop =
  | Uint8Array
  | "ready"
  /** The motors have been told to let go, as far as they can be. */
  | "closed"
  | { programPid: number }
  | { note: string }
  | { report: LoopReport }
  | { failure: string };
