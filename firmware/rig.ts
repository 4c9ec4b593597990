import type { Board } from "./board.js";
import { HostLink } from "./link/host-link.js";
import { Machine } from "./machine.js";

/** The whole firmware, on any board. */
export class Rig {
  readonly machine: Machine;
  readonly #board: Board;
  readonly #link: HostLink;

  constructor(board: Board) {
    this.#board = board;
    this.machine = new Machine(board);
    this.#link = new HostLink(board, this.machine);
    const { supervisor } = this.machine;
    // On a computer, every command is a power-up.
    if (supervisor?.plate.settings["loop.atPowerUp"] === "track" && !board.openServos)
      supervisor.start("track", supervisor.path);
  }

  /** Does what is due, and returns the milliseconds until more is. */
  tick(): number {
    const machine = this.machine;
    const began = this.#board.now();
    const stepping = machine.schedule.begin(began);
    const passed = machine.schedule.passed;
    // A host's command is read first, so that steppers get their pulses for it in this same tick.
    const hostFirst = machine.supervisor?.obeysHost;
    try {
      if (hostFirst) this.#link.serve(passed);
      this.#control(stepping, passed);
    } catch (error) {
      machine.fail("running the control loop", error);
    }
    // Apart from the loop, so that the host can still ask about a fault that comes back every tick.
    try {
      if (stepping) this.#link.stream();
      if (!hostFirst) this.#link.serve(passed);
    } catch (error) {
      machine.fail("answering the host", error);
    }
    try {
      if (machine.learner) machine.tendLearner(began, stepping);
    } catch (error) {
      machine.fail("learning", error);
    }
    this.#board.watchdog.feed();
    return machine.schedule.untilNextTick(this.#board.now());
  }

  /** Takes the power off before the board restarts. */
  abort(): void {
    this.machine.supervisor?.trip("exception");
  }

  #control(stepping: boolean, passed: number): void {
    const machine = this.machine;
    const { supervisor, schedule } = machine;
    if (!supervisor) return;
    if (schedule.lateness > 0 && supervisor.powered) {
      machine.missedSteps += schedule.missed;
      if (schedule.lateness > machine.lateLimit) supervisor.trip("deadline");
    }
    if (machine.hostCamera) this.#link.listen();
    supervisor.sense(passed);
    if (stepping) supervisor.step();
    supervisor.move(passed);
    if (stepping) supervisor.prepare();
    machine.buttonAndLed?.update(passed);
  }
}
