import type { Board, ByteStream, Io, Output, Preferences } from "../../firmware/board.js";
import { armsOf, type BoardKind } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import { joinBytes } from "../bytes.js";
import { action } from "../controls.js";
import { RigError } from "../errors.js";
import { areAlike, BOARD_WORDS, boardProblem } from "../files/rig-boards.js";
import type { OtherEnd } from "./other-end.js";

/** More than this from the host is a flood, and is dropped as a Pico would drop it. */
const MAX_WAITING_BYTES = 4096;

const NO_PINS = new Proxy({} as Io, {
  get() {
    throw new Error("A computer has no pins.");
  },
});

/** A PC or a Pi as the firmware's board. Its motors are at the other end of a port. */
export class ComputerBoard implements Board {
  readonly name: BoardKind;
  readonly io = NO_PINS;
  readonly preferences: Preferences;
  readonly host: ByteStream = {
    read: (into, offset, count) => {
      const bytes = this.#fromHost.splice(0, count);
      into.set(bytes, offset);
      return bytes.length;
    },
    write: (bytes, count) => void this.#toHost.push(bytes.slice(0, count)),
  };
  /** The program that started the loop watches over it. */
  readonly watchdog = { fired: false, start: (): void => undefined, feed: (): void => undefined };
  /** Is told why settings cannot be followed, which the firmware only calls bad pins. */
  onRefusal?: (error: unknown) => void;
  /** The whole ms that `now` last read, before it wrapped. */
  lastReadMs = 0;
  readonly #end: OtherEnd;
  readonly #clock: () => number;
  readonly #fromHost: number[] = [];
  readonly #toHost: Uint8Array[] = [];
  /** What the firmware has asked of the motors, whether that is news, and whether the other end has power on. */
  #pulses: number[] = [];
  #written = false;
  #driving = false;

  constructor(name: BoardKind, end: OtherEnd, preferences: Preferences, clock: () => number) {
    this.name = name;
    this.preferences = preferences;
    this.#end = end;
    this.#clock = clock;
  }

  now(): number {
    return (this.lastReadMs = Math.floor(this.#clock())) | 0;
  }

  run(): never {
    throw new Error("On a computer, the process calls each tick.");
  }

  openServos(settings: Settings): Output[] {
    // The old motors go off while the other end still knows their pins.
    this.flush();
    try {
      this.#check(settings);
      this.#end.configure(settings);
    } catch (error) {
      this.onRefusal?.(error);
      throw error;
    }
    const pulses = (this.#pulses = armsOf(settings).map(() => 0));
    return pulses.map((_, motor) => {
      const write = (pulse: number): void => {
        pulses[motor] = pulse;
        this.#written = true;
      };
      return { write, close: () => write(0) };
    });
  }

  /** Sends the motors what they were last given, all together. */
  flush(): void {
    if (!this.#written) return;
    const driving = this.#pulses.every((pulse) => pulse > 0);
    if (driving) this.#end.drive(this.#pulses);
    else if (this.#driving) this.#end.release();
    this.#written = false;
    this.#driving = driving;
  }

  takeFromHost(bytes: Uint8Array): void {
    if (this.#fromHost.length + bytes.length <= MAX_WAITING_BYTES) this.#fromHost.push(...bytes);
  }

  /** What the firmware has written to the host since the last call, if anything. */
  bytesForHost(): Uint8Array | undefined {
    return this.#toHost.length > 0 ? joinBytes(this.#toHost.splice(0)) : undefined;
  }

  #check(settings: Settings): void {
    const made = settings["board.kind"];
    if (!areAlike(made, this.name)) {
      throw new RigError(
        `This folder's rig was set up with ${BOARD_WORDS[made]}, and this port leads to ${BOARD_WORDS[this.name]}. ` +
          `Give that rig's port, use another folder, or ${action("setup")} to replace its settings.`,
      );
    }
    const problem = boardProblem(settings, this.name);
    if (problem) throw new RigError(`This port cannot follow the rig's settings: ${problem}.`);
  }
}
