import type { ByteStream, Closeable, Input, Output } from "../../board.js";
import { inputs, outputs } from "./plant.js";
import { Terminal } from "./terminal.js";

const usedPins = new Set<number>();

class Device implements Closeable {
  protected readonly pin: number;
  #pins: number[];

  constructor(...pins: number[]) {
    pins.forEach((pin, index) => {
      if (usedPins.has(pin) || pins.indexOf(pin) < index) throw new RangeError(`GPIO ${pin} is in use`);
    });
    for (const pin of pins) usedPins.add(pin);
    this.pin = pins[0];
    this.#pins = pins;
  }

  close(): void {
    for (const pin of this.#pins) {
      usedPins.delete(pin);
      outputs.delete(pin);
    }
    this.#pins = [];
  }
}

export class Serial extends Device implements ByteStream {
  readonly #terminal = new Terminal("camera");

  constructor(options: { transmit: number; receive: number }) {
    super(options.transmit, options.receive);
  }

  read(into: Uint8Array, offset: number, count: number): number {
    return this.#terminal.read(into, offset, count);
  }

  write(bytes: Uint8Array, count: number): void {
    this.#terminal.write(bytes, count);
  }
}

export class DigitalIn extends Device implements Input {
  constructor(options: { pin: number }) {
    super(options.pin);
  }

  read(): number {
    return inputs.get(this.pin) ?? 1;
  }
}

export class DigitalOut extends Device implements Output {
  constructor(options: { pin: number }) {
    super(options.pin);
  }

  write(level: number): void {
    outputs.set(this.pin, `${level}`);
  }
}

export class PWM extends Device implements Output {
  readonly #hz: number;

  constructor(options: { pin: number; hz: number }) {
    super(options.pin);
    this.#hz = options.hz;
  }

  write(duty: number): void {
    outputs.set(this.pin, `${duty}@${this.#hz}`);
  }
}

export class Analog extends Device implements Input {
  constructor(options: { pin: number }) {
    super(options.pin);
  }

  read(): number {
    return inputs.get(this.pin) ?? 0;
  }
}

export class Encoder extends Device implements Input {
  constructor(options: { a: number; b: number }) {
    super(options.a, options.b);
  }

  read(): number {
    return inputs.get(this.pin) ?? 0;
  }
}
