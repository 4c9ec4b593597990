import type { Board, ByteStream, Io, Preferences } from "../../firmware/board.js";
import { Frames } from "./frames.js";
import type { Hardware } from "./hardware.js";

/** As on a Pico. */
const GPIO_COUNT = 30;
const BUFFER_BYTES = 1024;

/** A one-way line with a fixed buffer. */
class Pipe implements ByteStream {
  readonly #bytes: number[] = [];

  write(bytes: ArrayLike<number>, count = bytes.length): void {
    if (this.#bytes.length + count > BUFFER_BYTES) return;
    for (let i = 0; i < count; i++) this.#bytes.push(bytes[i]);
  }

  read(into: Uint8Array, offset: number, count: number): number {
    const bytes = this.#bytes.splice(0, count);
    into.set(bytes, offset);
    return bytes.length;
  }

  drain(): Uint8Array {
    return Uint8Array.from(this.#bytes.splice(0));
  }
}

function checked(pin: number): number {
  if (pin >= GPIO_COUNT) throw new RangeError(`There is no pin ${pin}.`);
  return pin;
}

/** Makes a class of a function that opens a device. */
function ioClass<Options, Device extends object>(
  open: (options: Options) => Device,
): new (options: Options) => Device {
  return function (options: Options) {
    return open(options);
  } as unknown as new (options: Options) => Device;
}

function simulatedIo(hardware: Hardware, frames: Frames): Io {
  const stepsSent = new Map<number, number>();
  const input = (pin: number, read: (pin: number) => number): InstanceType<Io["DigitalIn"]> => {
    checked(pin);
    return { read: () => read(pin), close: () => undefined };
  };
  const output = (write: (value: number) => void, rest = 0): InstanceType<Io["DigitalOut"]> => {
    write(rest);
    return { write, close: () => write(rest) };
  };
  return {
    DigitalIn: ioClass(({ pin }) => input(pin, (at) => hardware.readPin(at))),
    Analog: ioClass(({ pin }) => input(pin, (at) => hardware.readAnalog(at))),
    Encoder: ioClass(({ a }) => input(a, (at) => hardware.readEncoder(at))),
    DigitalOut: ioClass(({ pin, rest }) => output((level) => hardware.setPin(checked(pin), level), rest)),
    PWM: ioClass(({ pin, hz, startAt }) => output(frames.open(checked(pin), hz, startAt))),
    Pulses: ioClass(({ step, direction }) => {
      checked(Math.max(step, direction));
      const read = (): number => stepsSent.get(step) ?? 0;
      return {
        read,
        write(steps, milliseconds) {
          stepsSent.set(step, read() + steps);
          hardware.addSteps(step, steps, milliseconds);
          return true;
        },
        close: () => undefined,
      };
    }),
    Divider: ioClass(({ plusX, minusX, plusY, minusY, plan }) => {
      checked(Math.max(plusX, minusX, plusY, minusY));
      return {
        measure: (index) => hardware.readDivider(...plan[index]),
        close: () => undefined,
      };
    }),
    Serial: ioClass(() => {
      const received = new Pipe();
      hardware.camera.transmit();
      return {
        read(into, offset, count) {
          received.write(hardware.camera.transmit());
          return received.read(into, offset, count);
        },
        write: (bytes, count) => hardware.camera.receive(bytes.subarray(0, count)),
        close: () => undefined,
      };
    }),
  };
}

/** A board whose pins go to simulated hardware, and whose time passes only in `advance`. */
export class SimulatedBoard implements Board {
  readonly name = "simulated";
  readonly io: Io;
  readonly preferences: Preferences;
  readonly fromHost = new Pipe();
  readonly toHost = new Pipe();
  readonly host: ByteStream = {
    read: (into, offset, count) => this.fromHost.read(into, offset, count),
    write: (bytes, count) => this.toHost.write(bytes, count),
  };
  readonly watchdog = {
    fired: false,
    start: (timeoutMs: number): void => {
      this.#timeout = timeoutMs;
      this.#unfed = 0;
    },
    feed: (): void => {
      this.#unfed = 0;
    },
  };
  /** In ms: how much longer the firmware gets no tick. */
  stall = 0;

  readonly #hardware: Hardware;
  readonly #frames: Frames;
  #clock: number;
  #tick: (() => number) | undefined;
  #untilTick = 0;
  #timeout = Infinity;
  #unfed = 0;

  constructor(hardware: Hardware, preferences: Preferences, clock: number) {
    this.#hardware = hardware;
    this.#clock = clock;
    this.#frames = new Frames(hardware, () => this.#clock);
    this.io = simulatedIo(hardware, this.#frames);
    this.preferences = preferences;
  }

  /** Whether the watchdog has run out. */
  get starved(): boolean {
    return this.#unfed > this.#timeout;
  }

  now(): number {
    return this.#clock;
  }

  run(tick: () => number): void {
    this.#tick = tick;
  }

  /** Lets time pass up to the next tick, which it runs, but no more than `limit` ms. Returns how many. */
  advance(limit: number): number {
    const passed = Math.min(limit, Math.max(this.#untilTick, Math.min(this.stall, 1)));
    this.#frames.advance(passed);
    for (const frame of this.#hardware.sightings()) this.fromHost.write(frame);
    this.#clock = (this.#clock + passed) | 0;
    this.#unfed += passed;
    this.#untilTick = Math.max(0, this.#untilTick - passed);
    this.stall = Math.max(0, this.stall - passed);
    if (this.#untilTick === 0 && this.stall === 0) this.#untilTick = this.#tick?.() ?? limit;
    return passed;
  }
}
