import type { Result } from "../shared/protocol.js";
import { LIBRARY_CONTROLS, wordFor } from "./controls.js";

/** What went wrong, for a program to go by. docs/reference/library.md says what each means. */
export type ErrorCode =
  | "bad-input"
  | "bad-log"
  | "bad-gains-file"
  | "bad-rig-file"
  | "bad-waypoints"
  | "bad-drawing"
  | "bad-show"
  | "unreadable-file"
  | "unwritable-file"
  | "untrustworthy"
  | "unfit-log"
  | "unsafe-gains"
  | "failed-trial"
  | "rig-failed"
  | Exclude<Result, "ok">
  | "no-rig"
  | "in-use"
  | "no-answer"
  | "old-firmware"
  | "mismatch"
  | "stopped"
  | "no-sensor"
  | "no-ball"
  | "off-centre"
  | "never-on-path"
  | "calibration-failed"
  | "controller-threw"
  | "controller-hung"
  | "controller-output"
  | "interrupted";

export interface Failure extends ErrorOptions {
  code?: ErrorCode;
  details?: Record<string, string>;
}

/** A failure that the user can cure. Its message names the cause and the cure. */
export abstract class BallplateError extends Error {
  abstract readonly exitCode: number;
  readonly code: ErrorCode;
  /** What a program may want to know besides the code. `--json` prints it. */
  details?: Record<string, string>;
  /** The message, with its controls still to be worded by a front end. */
  text: string;

  constructor(text = "", options: Failure = {}) {
    super(wordFor(LIBRARY_CONTROLS, text), options);
    this.text = text;
    this.code = options.code ?? "bad-input";
    if (options.details) this.details = options.details;
  }

  /** Adds a sentence, and its facts, to an error on its way up. */
  add(sentence: string, details?: Record<string, string>): this {
    this.text += ` ${sentence}`;
    this.message = wordFor(LIBRARY_CONTROLS, this.text);
    if (details) this.details = { ...this.details, ...details };
    return this;
  }
}

/** A bad argument or unreadable input. */
export class InputError extends BallplateError {
  readonly exitCode = 2;
}

/** The data was read, but gives no trustworthy controller. */
export class TrainingError extends BallplateError {
  readonly exitCode = 3;

  constructor(text?: string, options?: Failure) {
    super(text, { code: "untrustworthy", ...options });
  }
}

/** The rig did not answer, or refused. */
export class RigError extends BallplateError {
  readonly exitCode = 4;

  constructor(text?: string, options?: Failure) {
    super(text, { code: "rig-failed", ...options });
  }
}

/** The work was ended from outside: by Ctrl-C, a stop or a signal. */
export class Interrupted extends BallplateError {
  readonly exitCode = 130;

  constructor(text = "Interrupted.", options?: Failure) {
    super(text, { code: "interrupted", ...options });
  }
}

/** Runs a reader, and gives `code` to each of its `InputError`s that has no closer one. */
export function withCode<T>(code: ErrorCode, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError) || error.code !== "bad-input") throw error;
    throw new InputError(error.text, { code, details: error.details, cause: error.cause });
  }
}

/** An error's words, to show through `wordFor` or to make part of another message. */
export function messageOf(error: unknown): string {
  if (error instanceof BallplateError) return error.text;
  return error instanceof Error ? error.message : String(error);
}
