import type { Settings } from "../shared/settings.js";

/**
 * What the firmware needs from a board. Nothing here may block, and no method that runs in a tick
 * (`now`, `read`, `write`, `feed`) may allocate. A constructor throws if its pins cannot do the job.
 */
export interface Board {
  /** Up to 12 ASCII characters, shown by `status`. */
  readonly name: string;
  readonly io: Io;
  /** The link to the host. It is always open, whether or not a host listens. */
  readonly host: ByteStream;
  readonly preferences: Preferences;
  /** Without them, the show is kept in `preferences`, which must then take values of `PAGE_BYTES`. */
  readonly banks?: Banks;
  readonly watchdog: Watchdog;
  /** If the engine gave up and so caused the last restart: its reason, and a line for each function it was in. */
  readonly fatalError?: string;
  /** Milliseconds, as a signed 32-bit integer that wraps. */
  now(): number;
  /**
   * Calls `tick` for ever, each time after the number of milliseconds that its last call returned.
   * Calls `abort` before the board restarts on an exception that nothing caught.
   */
  run(tick: () => number, abort: () => void): void;
  /** Collects now, on a board where a collection at the wrong time would hold up a step. */
  collectGarbage?(): void;
  /**
   * Only on a computer, which has no pins: an output for each motor behind its port. Each takes a servo's pulse in µs,
   * or 0 for no power. Throws if the port cannot follow these settings.
   */
  openServos?(settings: Settings): Output[];
}

export interface Closeable {
  /** Frees the pins. An output is left at rest. */
  close(): void;
}

export interface ByteStream {
  /** Moves up to `count` received bytes to `into[offset]` onward, and returns how many. */
  read(into: Uint8Array, offset: number, count: number): number;
  /** Queues the first `count` bytes, or drops all of them if there is no room. */
  write(bytes: Uint8Array, count: number): void;
}

export interface Input extends Closeable {
  read(): number;
}

export interface Output extends Closeable {
  write(value: number): void;
}

/** Step pulses that the hardware times and counts. */
export interface Pulses extends Closeable {
  /**
   * Queues a whole number of steps, evenly spread over `milliseconds`, to follow those still under way. DIR is high for
   * positive ones. Returns false, and sends none, if the queue is full.
   */
  write(steps: number, milliseconds: number): boolean;
  /** The signed sum of all steps queued on this STEP pin since power-up. It outlasts `close`. */
  read(): number;
}

export interface DividerOptions {
  /** `plusX` and `plusY` must be analog inputs. */
  plusX: number;
  minusX: number;
  plusY: number;
  minusY: number;
  settleUs: number;
  /** Up to 8 measurements. Each drives one pin high and one low, waits `settleUs`, and reads `plusX` or `plusY`. */
  plan: readonly (readonly [high: number, low: number, sense: number])[];
}

/** Four pins, of which any two can put a voltage across a resistive network. Between measurements all four float. */
export interface Divider extends Closeable {
  /** This tick's result of one of the `plan`, from 0 to 1, as a short mean. A board may make all just before the tick. */
  measure(index: number): number;
}

/** IO classes, handed to drivers through their options. Pins are GPIO numbers. */
export interface Io {
  /** 8 data bits, no parity, 1 stop bit. */
  Serial: new (options: { transmit: number; receive: number; baud: number }) => ByteStream & Closeable;
  /** Reads 0 or 1, with a pull-up. */
  DigitalIn: new (options: { pin: number }) => Input;
  /** Takes 0 or 1. It starts at `rest`, which is 0 by default, and is left there when closed. */
  DigitalOut: new (options: { pin: number; rest?: number }) => Output;
  /**
   * Takes a duty from 0 to 1, which holds from the next period on, and starts low. One of its periods begins when
   * `Board.now` is `startAt`, which may be a little ahead or behind.
   */
  PWM: new (options: { pin: number; hz: number; startAt?: number }) => Output;
  /** Reads from 0 to 1. */
  Analog: new (options: { pin: number }) => Input;
  /** Reads the signed count of all four quadrature edges. Its zero is arbitrary. */
  Encoder: new (options: { a: number; b: number }) => Input;
  /** Both pins start low. */
  Pulses: new (options: { step: number; direction: number }) => Pulses;
  Divider: new (options: DividerOptions) => Divider;
}

/** The part of Moddable's `Preference` that storage uses. */
export interface Preferences {
  get(domain: string, key: string): unknown;
  set(domain: string, key: string, value: ArrayBuffer): void;
  delete(domain: string, key: string): void;
}

/** Two banks of flash memory, 0 and 1, of `BANK_PAGES` pages each. A power cut in one leaves the other as it was. */
export interface Banks {
  /** Copies `count` bytes from `offset` to the start of `into`. What was never written may read as anything. */
  read(bank: number, offset: number, into: Uint8Array, count: number): void;
  erase(bank: number): void;
  /** Writes the first `PAGE_BYTES` of `bytes` to a page, once after each `erase`. */
  write(bank: number, page: number, bytes: Uint8Array): void;
}

/** Restarts the board, with every output low, unless it is fed in time. */
export interface Watchdog {
  /** Whether it caused the last restart. */
  readonly fired: boolean;
  /** Starts it, or restarts it with another timeout. */
  start(timeoutMs: number): void;
  feed(): void;
}
