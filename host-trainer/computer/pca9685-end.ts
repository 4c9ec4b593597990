// A PCA9685 servo driver. The registers follow adafruit/Adafruit-PWM-Servo-Driver-Library.
import { armsOf } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import { messageOf, RigError } from "../errors.js";
import type { OtherEnd } from "./other-end.js";

const Register = Object.freeze({
  mode1: 0x00,
  mode2: 0x01,
  firstChannel: 0x06,
  allOffHigh: 0xfd,
  prescale: 0xfe,
});
const Mode1 = Object.freeze({ restart: 0x80, autoIncrement: 0x20, sleep: 0x10 });
const MODE2_TOTEM_POLE = 0x04;
const ALWAYS_OFF = 0x10;
const CHANNEL_BYTES = 4;
const OSCILLATOR_MHZ = 25;
const COUNTS = 4096;
/** The oscillator needs this long after waking. */
const WAKING_MS = 5;

/** The chip is read this often, to see that it is there and has not lost its power. */
const POLL_MS = 100;
/** Noise from the servos can spoil a transfer or two. */
const PATIENCE_MS = 300;

const prescaleFor = (hz: number): number => Math.round((1e6 * OSCILLATOR_MHZ) / (COUNTS * hz)) - 1;

/** One device on an I2C bus. A transfer throws if nothing acknowledges it. */
export interface I2cDevice {
  /** Such as "address 0x40 of /dev/i2c-1". */
  readonly name: string;
  write(bytes: Uint8Array): void;
  readRegister(register: number): number;
  pause(milliseconds: number): void;
}

export class Pca9685End implements OtherEnd {
  readonly heard = true;
  readonly #device: I2cDevice;
  /** In the order of their channels. */
  #servos: { channel: number; motor: number }[] = [];
  #hz = 50;
  #prescale = 0;
  #driving = false;
  /** Whether the chip has yet to take the last release. */
  #releasing = false;
  #untilPollMs = 0;
  /** Since the first of the transfers that have failed in a row, and why the last one did. */
  #failingMs = 0;
  #failure: string | undefined;

  /** Turns every channel off. Throws unless a PCA9685 answers. */
  constructor(device: I2cDevice) {
    this.#device = device;
    this.#start();
  }

  /** Whether the servos may still be driven. */
  get releasing(): boolean {
    return this.#releasing;
  }

  configure(settings: Settings): void {
    this.#servos = armsOf(settings)
      .map((arm, motor) => ({ channel: settings[`motors.pwmPin${arm}`], motor }))
      .sort((a, b) => a.channel - b.channel);
    this.#hz = settings["motors.hz"];
    this.#attempt(() => this.#start());
  }

  drive(pulses: readonly number[]): void {
    this.#driving = true;
    this.#releasing = false;
    // Channels that are neighbours go in one transfer, and change together at its end.
    const transfers: number[][] = [];
    this.#servos.forEach(({ channel, motor }, i) => {
      if (i === 0 || this.#servos[i - 1].channel !== channel - 1)
        transfers.push([Register.firstChannel + CHANNEL_BYTES * channel]);
      const counts = Math.round((pulses[motor] * OSCILLATOR_MHZ) / (this.#prescale + 1));
      transfers[transfers.length - 1].push(0, 0, counts & 0xff, counts >> 8);
    });
    this.#attempt(() => transfers.forEach((bytes) => this.#send(...bytes)));
  }

  release(): void {
    this.#driving = false;
    this.#releasing = !this.#attempt(() => this.#send(Register.allOffHigh, ALWAYS_OFF));
  }

  check(passedMs: number): string | undefined {
    if (this.#releasing) this.release();
    const lostPower = (this.#untilPollMs -= passedMs) <= 0 && this.#poll();
    const { name } = this.#device;
    if (lostPower)
      return `The PCA9685 at ${name} lost its power for a moment. Check its VCC and ground, and give the servos a supply of their own.`;
    if (this.#failure === undefined || (this.#failingMs += passedMs) < PATIENCE_MS) return undefined;
    return (
      `The PCA9685 at ${name} has stopped answering (${this.#failure}). ` +
      "It keeps its last pulses, so cut the servos' supply. Then check its SDA, SCL, VCC and ground."
    );
  }

  /** Starts a chip again that has been reset. Returns whether that ended the servos' pulses. */
  #poll(): boolean {
    this.#untilPollMs = POLL_MS;
    const found = { reset: false };
    this.#attempt(() => {
      const mode = this.#device.readRegister(Register.mode1);
      found.reset = (mode & (Mode1.sleep | Mode1.autoIncrement)) !== Mode1.autoIncrement;
      if (found.reset || this.#prescale !== prescaleFor(this.#hz)) this.#start();
    });
    return found.reset && this.#driving;
  }

  /** The prescale can be written only while the chip sleeps. */
  #start(): void {
    const prescale = prescaleFor(this.#hz);
    this.#send(Register.mode1, Mode1.sleep);
    this.#send(Register.prescale, prescale);
    if (this.#device.readRegister(Register.prescale) !== prescale)
      throw new RigError(`The device at ${this.#device.name} is not a PCA9685.`, { code: "no-rig" });
    this.#send(Register.allOffHigh, ALWAYS_OFF);
    this.#send(Register.mode2, MODE2_TOTEM_POLE);
    this.#send(Register.mode1, 0);
    this.#device.pause(WAKING_MS);
    this.#send(Register.mode1, Mode1.restart | Mode1.autoIncrement);
    this.#prescale = prescale;
  }

  #send(...bytes: number[]): void {
    this.#device.write(Uint8Array.from(bytes));
  }

  #attempt(transfers: () => void): boolean {
    try {
      transfers();
      this.#failure = undefined;
      this.#failingMs = 0;
    } catch (error) {
      this.#failure = messageOf(error);
    }
    return this.#failure === undefined;
  }
}
