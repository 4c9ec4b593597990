import { NO_PIN, type Settings } from "../../shared/settings.js";
import type { Board, Closeable, Input, Io, Output } from "../board.js";

const UNWIRED: Output = Object.freeze({ write: () => undefined, close: () => undefined });

/** Everything that has been opened on the board, so that it can all be closed again. */
export class Devices implements Closeable {
  readonly io: Io;
  /** A time on the board's clock at which every PWM output that is opened begins a period. */
  frameStart = 0;
  readonly #board: Pick<Board, "openServos">;
  readonly #opened: Closeable[] = [];

  constructor(board: Pick<Board, "io" | "openServos">) {
    this.io = board.io;
    this.#board = board;
  }

  keep<Device extends Closeable>(device: Device): Device {
    this.#opened.push(device);
    return device;
  }

  input(pin: number): Input | undefined {
    return pin === NO_PIN ? undefined : this.keep(new this.io.DigitalIn({ pin }));
  }

  /** One that is not wired takes writes and does nothing. */
  output(pin: number, rest = 0): Output {
    return pin === NO_PIN ? UNWIRED : this.keep(new this.io.DigitalOut({ pin, rest }));
  }

  pwm(pin: number, hz: number): Output {
    return this.keep(new this.io.PWM({ pin, hz, startAt: this.frameStart }));
  }

  /** See `Board.openServos`. */
  servos(settings: Settings): Output[] {
    if (!this.#board.openServos) throw new Error("These settings are for a rig behind a computer's port.");
    return this.#board.openServos(settings).map((output) => this.keep(output));
  }

  /** All of them, or none if one is not wired. */
  analogs(pins: readonly number[]): Input[] {
    return pins.includes(NO_PIN) ? [] : pins.map((pin) => this.keep(new this.io.Analog({ pin })));
  }

  close(): void {
    // Last opened first, so that each enable pin drops before its PWM does.
    while (this.#opened.length > 0) this.#opened.pop()?.close();
  }
}
