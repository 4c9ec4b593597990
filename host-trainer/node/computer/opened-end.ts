import type { OtherEnd } from "../../computer/other-end.js";

/** A port that is open. */
export interface OpenedEnd {
  readonly end: OtherEnd;
  /** A program's process, and the last of what it has printed as errors, as a sentence to add to a message. */
  readonly pid?: number;
  errorOutput?(): string;
  /** Resolves when the other end can be used, and throws if it never can. */
  ready?: () => Promise<unknown>;
  /** Once the motors have been released. */
  close(): Promise<void>;
}

export interface EndListener {
  /** The other end has gone for good. */
  onGone: (cause: string) => void;
  onNote: (text: string) => void;
}

/** How often an end is checked while there is no firmware to do that. */
export const TICK_MS = 10;
/** An Arduino restarts when its port is opened, and a program loads its libraries. One with no sensor may never speak. */
export const LINES_START_MS = 2500;
