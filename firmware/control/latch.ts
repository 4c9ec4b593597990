import { ERROR_TEXT_LENGTH, type Fault, type ModeName } from "../../shared/protocol.js";

/** Of an exception's stack, only the innermost functions are kept. */
const KEPT_FRAMES = 6;

/** The names in a stack, whose lines read " at NAME (FILE:LINE)". XS gives no name for a private method. */
function functionsOf({ stack = "" }: Error): string[] {
  const frames = stack.split("\n").filter((line) => line.trim().startsWith("at "));
  return frames.slice(0, KEPT_FRAMES).map((line) => line.trim().slice(3).split("(")[0].trim() || "?");
}

/** Holds the first fault until it is cleared, and remembers it after that. It outlives a change of settings. */
export class Latch {
  fault: Fault = "none";
  /** The last fault since the start, and the mode that it ended. After a restart that is not known, and is "fault". */
  lastFault: Fault = "none";
  lastMode: ModeName = "idle";
  /** The last exception, as lines: what the firmware was doing, the message, and the functions, innermost first. */
  error = "";
  /** One that comes back in every tick must not push out the first, which is the cause. */
  #holdsError = false;

  trip(fault: Fault, mode: ModeName): void {
    if (this.fault !== "none") return;
    this.fault = this.lastFault = fault;
    this.lastMode = mode;
  }

  /** After a restart by the watchdog. `fatalError` is the board's. */
  noteRestart(fatalError: string | undefined): void {
    this.trip(fatalError ? "exception" : "watchdog", "fault");
    if (fatalError) this.#keep(`running, and had to restart\n${fatalError}`);
  }

  clear(): void {
    this.fault = "none";
    this.#holdsError = false;
  }

  /** Keeps what was thrown while the firmware was at `task`. It allocates, so turn the motors off first. */
  keepError(task: string, thrown: unknown): void {
    if (this.#holdsError) return;
    const message = String(thrown)
      .split("\n")[0]
      .slice(0, ERROR_TEXT_LENGTH / 2);
    const functions = thrown instanceof Error ? functionsOf(thrown) : [];
    this.#keep([task, message, ...functions].join("\n"));
  }

  #keep(error: string): void {
    this.error = error.slice(0, ERROR_TEXT_LENGTH);
    this.#holdsError = this.fault !== "none";
  }
}
