import { Rig } from "../../firmware/rig.js";
import type { BoardKind } from "../../shared/parts.js";
import { messageOf } from "../errors.js";
import type { HostFindings, LoopTiming } from "../link/transport.js";
import { ComputerBoard } from "./board.js";
import { LinesEnd } from "./lines-end.js";
import type { OtherEnd } from "./other-end.js";
import { type PreferenceContents, StoredPreferences } from "./stored-preferences.js";

const LATE_MS = 2;
/** A longer wait between ticks was this computer's own, and is not held against the other end. */
const LONGEST_TICK_MS = 30;
/** The cause of a refusal is on offer for this long, which is time enough for the host to ask for it. */
const REFUSAL_MS = 1500;

export interface ComputerRigOptions {
  board: BoardKind;
  end: OtherEnd;
  stored: PreferenceContents;
  /** Keeps all that is stored, or throws. */
  save: (contents: PreferenceContents) => void;
  /** In ms. */
  clock: () => number;
}

/** The firmware on a `ComputerBoard`, and the watch over its port. Whoever owns it calls `tick` at `dueMs`. */
export class ComputerRig {
  readonly board: ComputerBoard;
  readonly firmware: Rig;
  readonly timing: LoopTiming = { steps: 0, lateSteps: 0, worstLateMs: 0 };
  dueMs: number;
  readonly #end: OtherEnd;
  readonly #clock: () => number;
  #lastMs: number;
  /** Why the other end is out of reach now, and why it last tripped the rig. */
  #outOfReach: string | undefined;
  #tripCause: string | undefined;
  /** Why the firmware last refused settings, or could not store something. */
  #refusal = { words: "", atMs: -Infinity };

  constructor({ board, end, stored, save, clock }: ComputerRigOptions) {
    const refuse = (words: string): void => void (this.#refusal = { words, atMs: clock() });
    const preferences = new StoredPreferences(stored, (contents) => {
      try {
        save(contents);
      } catch (error) {
        refuse(`${messageOf(error)} The rig has kept what it had.`);
        throw error;
      }
    });
    this.#end = end;
    this.#clock = clock;
    this.board = new ComputerBoard(board, end, preferences, clock);
    this.board.onRefusal = (error) => refuse(messageOf(error));
    this.firmware = new Rig(this.board);
    this.dueMs = this.#lastMs = clock();
  }

  get findings(): HostFindings {
    return {
      timing: this.timing,
      trouble: this.trouble,
      ...(this.#outOfReach !== undefined && { outOfReach: true }),
    };
  }

  /** What is wrong on this side of the firmware, and the cure. */
  get trouble(): string | undefined {
    const { latch, supervisor, problem } = this.firmware.machine;
    const { words, atMs } = this.#refusal;
    const stands = this.#lastMs - atMs < REFUSAL_MS || (!supervisor && problem === "bad-pins");
    const end = this.#end;
    return (
      this.#outOfReach ??
      (latch.fault === "no-contact" ? this.#tripCause : undefined) ??
      (stands ? words : undefined) ??
      (end instanceof LinesEnd ? end.burstWords() : undefined)
    );
  }

  tick(): void {
    const { board, firmware } = this;
    const { machine } = firmware;
    const end = this.#end;
    const startMs = this.#clock();
    const { schedule } = machine;
    const { stepNumber } = schedule;
    const wasPowered = machine.supervisor?.powered;
    this.#outOfReach = end.check(Math.min(startMs - this.#lastMs, LONGEST_TICK_MS));
    this.#lastMs = startMs;
    const sighting = end instanceof LinesEnd ? end.takeSighting() : undefined;
    if (sighting) machine.hostCamera?.see(...(sighting.pixel ?? [NaN, NaN]));

    const waitMs = firmware.tick();
    const lateMs = startMs - this.dueMs;
    this.dueMs = board.lastReadMs + waitMs;
    // Before the motors hear of this tick, so that a mode that has just started never reaches them.
    if (this.#outOfReach && machine.supervisor?.powered) {
      this.#tripCause = this.#outOfReach;
      machine.supervisor.trip("no-contact");
    }
    board.flush();
    if (wasPowered && schedule.stepNumber !== stepNumber) this.#count(lateMs, schedule.missed);
  }

  #count(lateMs: number, missed: number): void {
    const { timing } = this;
    timing.steps += 1 + missed;
    timing.lateSteps += missed + (lateMs > LATE_MS ? 1 : 0);
    timing.worstLateMs = Math.max(timing.worstLateMs, lateMs);
  }
}
