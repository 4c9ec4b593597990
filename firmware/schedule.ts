import { elapsed } from "../shared/numbers.js";

/** The encoders' period, in ms. */
const TICK = 10;

/**
 * Ticks every 10 ms and steps every `stepMs`, on a clock that may wrap. The first tick after a step takes
 * up what does not divide. After a stall it goes on from the present, and replays nothing.
 */
export class Schedule {
  /** Since the last tick, in ms. */
  passed = TICK;
  /** How long after its time this tick came, in ms. */
  lateness = 0;
  /** Counts the steps that were due, taken or not, modulo 2¹⁶. */
  stepNumber = 0;
  /** How many steps this tick found already gone by. */
  missed = 0;
  readonly #stepMs: number;
  #last: number;
  #tickDue: number;
  #stepDue: number;

  constructor(stepMs: number, now: number) {
    this.#stepMs = stepMs;
    this.#last = (now - TICK) | 0;
    this.#tickDue = this.#stepDue = now;
  }

  /** Begins a tick, and says whether a control step falls on it. */
  begin(now: number): boolean {
    this.passed = Math.max(1, elapsed(this.#last, now));
    this.lateness = elapsed(this.#tickDue, now);
    this.#last = now;

    // A timer may fire a little early.
    const overdue = elapsed(this.#stepDue, now) + TICK / 2;
    const steps = overdue < 0 ? 0 : 1 + Math.floor(overdue / this.#stepMs);
    this.missed = Math.max(0, steps - 1);
    this.stepNumber = (this.stepNumber + steps) & 0xffff;
    this.#stepDue = (this.#stepDue + steps * this.#stepMs) | 0;

    const room = elapsed(now, this.#stepDue) + Math.min(this.lateness, TICK / 2);
    const ticksLeft = Math.max(1, Math.floor(room / TICK));
    this.#tickDue = (this.#stepDue - (ticksLeft - 1) * TICK) | 0;
    return steps > 0;
  }

  /** In ms. */
  untilNextTick(now: number): number {
    return Math.max(0, elapsed(now, this.#tickDue));
  }
}
