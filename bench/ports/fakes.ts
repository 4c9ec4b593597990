// The other end of each port, written from its protocol and sharing no code with the product's side.

export interface FakeEnd {
  /** Bytes from the host. */
  receive(bytes: Uint8Array): void;
  /** Lets 1 ms pass. Returns each motor's pulse in µs, or 0. */
  step(): number[];
  /** As after a loss of power. */
  restart(): void;
}

/** An owner's program or sketch. */
export class FakeLines implements FakeEnd {
  /** Every line that has come. */
  readonly heard: string[] = [];
  readonly #pulsesFor: (places: number[]) => number[];
  #text = "";
  #pulses: number[] = [];
  #silentMs = 0;

  constructor(pulsesFor: (places: number[]) => number[]) {
    this.#pulsesFor = pulsesFor;
  }

  receive(bytes: Uint8Array): void {
    const lines = (this.#text + Buffer.from(bytes).toString("latin1")).split("\n");
    this.#text = lines.pop() ?? "";
    for (const line of lines) {
      if (this.heard.push(line) > 1000) this.heard.shift();
      if (!line.startsWith("@")) continue;
      this.#pulses = line === "@off" ? [] : this.#pulsesFor(line.slice(1).split(",").map(Number));
      this.#silentMs = 0;
    }
  }

  step(): number[] {
    if (++this.#silentMs > 500) this.#pulses = [];
    return this.#pulses;
  }

  restart(): void {
    this.#pulses = [];
    this.#text = "";
  }
}

const FIRMATA_LENGTHS = new Map([0xf4, 0xf5].map((command) => [command, 3])).set(0xf9, 1).set(0xff, 1);
const UNO_PINS = 20;

/** An Uno with StandardFirmata. Its servos' frame runs free, and it has no timeout. */
export class FakeFirmata implements FakeEnd {
  /** How long the sketch takes to start. */
  bootMs = 2130;
  readonly #pins: readonly number[];
  readonly #send: (bytes: Uint8Array) => void;
  readonly #servos = new Map<number, { min: number; max: number; pulse: number }>();
  #message: number[] = [];
  #pulses: number[] = [];
  #untilStartMs = 0;
  #frameUs = 0;

  constructor(pins: readonly number[], send: (bytes: Uint8Array) => void) {
    this.#pins = pins;
    this.#send = send;
  }

  receive(bytes: Uint8Array): void {
    for (const byte of this.#untilStartMs > 0 ? [] : bytes) {
      if (byte >= 0x80 && byte !== 0xf7) this.#message = [];
      const message = this.#message;
      message.push(byte);
      const length = message[0] >> 4 === 0xe ? 3 : FIRMATA_LENGTHS.get(message[0]);
      if (message[0] === 0xf0 ? byte === 0xf7 : message.length === length) this.#obey(message.splice(0));
    }
  }

  step(): number[] {
    if (this.#untilStartMs > 0 && --this.#untilStartMs === 0)
      this.#send(Uint8Array.of(0xf9, 2, 5, 0xf0, 0x79, 2, 5, 0x53, 0, 0xf7));
    if ((this.#frameUs += 1000) >= 20_002) {
      this.#frameUs -= 20_002;
      this.#pulses = this.#pins.map((pin) => this.#servos.get(pin)?.pulse ?? 0);
    }
    return this.#pulses;
  }

  restart(): void {
    this.#servos.clear();
    this.#untilStartMs = this.bootMs;
  }

  #obey([command, ...data]: number[]): void {
    const number = (at: number): number => data[at] + 128 * data[at + 1];
    if (command === 0xf9) this.#send(Uint8Array.of(0xf9, 2, 5));
    else if (command === 0xff) this.#servos.clear();
    else if (command === 0xf4 && data[1] !== 4) this.#servos.delete(data[0]);
    else if (command >> 4 === 0xe) this.#write(command & 15, number(0));
    else if (command !== 0xf0) return;
    else if (data[0] === 0x6f) this.#write(data[1], number(2));
    else if (data[0] === 0x70) this.#servos.set(data[1], { min: number(2), max: number(4), pulse: 1500 });
    else if (data[0] === 0x6b) {
      const modes = Array.from({ length: UNO_PINS }, (_, pin) =>
        pin < 2 ? [0x7f] : [0, 1, 1, 1, 4, 14, 0x7f],
      );
      this.#send(Uint8Array.of(0xf0, 0x6c, ...modes.flat(), 0xf7));
    }
  }

  #write(pin: number, value: number): void {
    const servo = this.#servos.get(pin);
    if (!servo) return;
    const { min, max } = servo;
    servo.pulse =
      value < 544 ? min + ((max - min) * Math.min(value, 180)) / 180 : Math.max(min, Math.min(max, value));
  }
}

/** A PCA9685's registers. `receive` takes one whole transfer. */
export class FakePca9685 implements FakeEnd {
  readonly registers = new Uint8Array(256);
  readonly #channels: readonly number[];
  readonly #oscillatorMhz: number;
  #pointer = 0;
  #pulses: number[] = [];
  #frameUs = 0;

  constructor(channels: readonly number[], oscillatorMhz = 25.6) {
    this.#channels = channels;
    this.#oscillatorMhz = oscillatorMhz;
    this.restart();
  }

  receive([register, ...values]: Uint8Array): void {
    const { registers } = this;
    this.#pointer = register;
    for (const value of values) {
      const at = this.#pointer;
      if (at >= 0xfa && at <= 0xfd)
        for (let channel = 0; channel < 16; channel++) registers[at - 0xfa + 6 + 4 * channel] = value;
      else if (at !== 0xfe || registers[0] & 0x10) registers[at] = at === 0 ? value & 0x7f : value;
      if (registers[0] & 0x20) this.#pointer = (at + 1) & 255;
    }
  }

  read(): number {
    return this.registers[this.#pointer];
  }

  step(): number[] {
    const { registers } = this;
    const countUs = (registers[0xfe] + 1) / this.#oscillatorMhz;
    if ((this.#frameUs += 1000) >= 4096 * countUs) {
      this.#frameUs %= 4096 * countUs;
      this.#pulses = this.#channels.map((channel) => {
        const [on, off] = [6, 8].map(
          (at) => registers[at + 4 * channel] + 256 * registers[at + 4 * channel + 1],
        );
        return registers[0] & 0x10 || off & 0x1000 ? 0 : (off - on) * countUs;
      });
    }
    return this.#pulses;
  }

  restart(): void {
    this.registers.fill(0).set([0x11, 0x04]);
    this.registers[0xfe] = 0x1e;
    for (let channel = 0; channel < 16; channel++) this.registers[9 + 4 * channel] = 0x10;
  }
}
