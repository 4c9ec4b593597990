// An Arduino with the StandardFirmata sketch. The bytes follow firmata/arduino's FirmataConstants.h and that sketch, and
// the servos' ways arduino-libraries/Servo.
import { armsOf } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import { action } from "../controls.js";
import { RigError } from "../errors.js";
import { CONTACT_MS, type OtherEnd, type Write } from "./other-end.js";

export const FIRMATA_BAUD = 57600;

const ANALOG_MESSAGE = 0xe0;
const START_SYSEX = 0xf0;
const SET_PIN_MODE = 0xf4;
const SET_DIGITAL_PIN_VALUE = 0xf5;
const END_SYSEX = 0xf7;
const REPORT_VERSION = 0xf9;
const SYSTEM_RESET = 0xff;
const Sysex = Object.freeze({
  capabilityQuery: 0x6b,
  capabilityResponse: 0x6c,
  extendedAnalog: 0x6f,
  servoConfig: 0x70,
  reportFirmware: 0x79,
});
const Mode = Object.freeze({ output: 1, servo: 4 });
const PROTOCOL_MAJOR = 2;
const END_OF_PIN = 0x7f;
/** `ANALOG_MESSAGE` has room for pins below this. */
const SHORT_PINS = 16;
/** No message of the sketch's is longer. A Mega's capabilities come nearest. */
const MAX_MESSAGE = 2048;

/** The Servo library keeps each limit in a signed byte, which a limit further in than these would overflow. */
const INNERMOST_LIMITS_US = Object.freeze({ min: 1048, max: 1900 });
/** Opening the port restarts most boards, and bytes could keep one in its bootloader for this long. */
const BOOTLOADER_MS = 1500;
/** Firmata acknowledges nothing, so the board is asked for its version this often. */
const PING_MS = 250;
/** Nor has it a checksum, so a release is sent this many times more. */
const RELEASE_REPEATS = 3;

const sevenBits = (value: number): number[] => [value & 0x7f, value >> 7];

interface ServoPin {
  pin: number;
  min: number;
  max: number;
}

/** From a capability response, which lists each pin's modes as pairs of a mode and its resolution. */
function servoPinsIn(data: readonly number[]): number[] {
  const pins: number[] = [];
  for (let at = 0, pin = 0; at < data.length; at++) {
    if (data[at] === END_OF_PIN) pin++;
    else if (data[at++] === Mode.servo) pins.push(pin);
  }
  return pins;
}

export class FirmataEnd implements OtherEnd {
  heard = false;
  /** Whether any byte has come, Firmata or not. */
  noisy = false;
  /** The pins that can drive a servo, once the board has said. */
  servoPins: number[] | undefined;
  readonly #name: string;
  readonly #write: Write<Uint8Array>;
  #servos: ServoPin[] = [];
  /**
   * A pin that is detached in the middle of a pulse stays high. It is set low only a tick later, since a pulse that is cut
   * short would send a servo to its end, whereas one that is far too long is no command.
   */
  readonly #maybeHigh: number[] = [];
  #attached = false;
  #restarted = false;
  #message: number[] = [];
  #untilPingMs = BOOTLOADER_MS;
  #silentMs = 0;
  #releasesLeft = 0;

  constructor(name: string, write: Write<Uint8Array>) {
    this.#name = name;
    this.#write = write;
  }

  configure(settings: Settings): void {
    const servos = armsOf(settings).map((arm) => ({
      pin: settings[`motors.pwmPin${arm}`],
      min: Math.min(settings[`servos.minPulse${arm}`], INNERMOST_LIMITS_US.min),
      max: Math.max(settings[`servos.maxPulse${arm}`], INNERMOST_LIMITS_US.max),
    }));
    const { servoPins } = this;
    const lacking = servos.findIndex(({ pin }) => servoPins?.includes(pin) === false);
    if (lacking >= 0) {
      throw new RigError(
        `motors.pwmPin${lacking + 1} is ${servos[lacking].pin}, and the Arduino on ${this.#name} can drive servos only ` +
          `on pins ${servoPins?.join(", ") ?? ""}. Correct the rig file, then ${action("setup")}.`,
      );
    }
    this.#servos = servos;
  }

  drive(pulses: readonly number[]): void {
    const bytes = this.#servos.flatMap(({ pin, min, max }, i) => {
      const pulse = sevenBits(Math.round(pulses[i]));
      const write =
        pin < SHORT_PINS
          ? [ANALOG_MESSAGE + pin, ...pulse]
          : [START_SYSEX, Sysex.extendedAnalog, pin, ...pulse, END_SYSEX];
      // A servo that is attached goes to the middle, unless its own pulse follows at once.
      const attach = [START_SYSEX, Sysex.servoConfig, pin, ...sevenBits(min), ...sevenBits(max), END_SYSEX];
      return this.#attached ? write : [...attach, ...write];
    });
    // The next place would not attach the servos again.
    this.#send(bytes, this.#attached);
    this.#attached = true;
    this.#releasesLeft = 0;
  }

  release(): void {
    this.#attached = false;
    this.#releasesLeft = RELEASE_REPEATS;
    this.#detach();
  }

  receive(bytes: Uint8Array): void {
    this.noisy = true;
    for (const byte of bytes) {
      if (byte === END_SYSEX && this.#message[0] === START_SYSEX) this.#takeSysex(this.#message.slice(1));
      if (byte >= 0x80) this.#message = [byte];
      else if (this.#message.length < MAX_MESSAGE) this.#message.push(byte);
      const [command, major] = this.#message;
      if (command === REPORT_VERSION && this.#message.length === 3 && major === PROTOCOL_MAJOR)
        this.#takeVersion();
    }
  }

  check(passedMs: number): string | undefined {
    this.#send(this.#maybeHigh.splice(0).flatMap((pin) => [SET_DIGITAL_PIN_VALUE, pin, 0]));
    if ((this.#untilPingMs -= passedMs) <= 0) {
      this.#untilPingMs = PING_MS;
      if (this.#releasesLeft-- > 0) this.#detach();
      this.#send([REPORT_VERSION]);
    }
    const restarted = this.#restarted;
    this.#restarted = false;
    if (!restarted && (this.#silentMs += passedMs) < CONTACT_MS + PING_MS) return undefined;
    return (
      `The Arduino on ${this.#name} ${restarted ? "restarted" : "has stopped answering, or has restarted"}. ` +
      "Servos that take their power from its 5V pin can cause that, so give them a supply of their own. " +
      "If they still hold, cut that supply."
    );
  }

  #takeVersion(): void {
    this.#silentMs = 0;
    if (this.heard) return;
    this.heard = true;
    this.#untilPingMs = PING_MS;
    // A board that did not restart may still drive the servos of a program that was killed.
    this.#send([SYSTEM_RESET, START_SYSEX, Sysex.capabilityQuery, END_SYSEX]);
  }

  #takeSysex([kind, ...data]: number[]): void {
    if (kind === Sysex.capabilityResponse) this.servoPins ??= servoPinsIn(data);
    // Unasked, the sketch gives its name only as it starts.
    if (kind === Sysex.reportFirmware && this.#attached) this.#restarted = true;
  }

  /** Last first, so that each pin gets the same one of the sketch's servos next time, with its own last pulse. */
  #detach(): void {
    if (!this.heard) return;
    const pins = this.#servos.map(({ pin }) => pin).reverse();
    this.#send(pins.flatMap((pin) => [SET_PIN_MODE, pin, Mode.output]));
    this.#maybeHigh.push(...pins);
  }

  #send(bytes: number[], replaceable = false): void {
    if (bytes.length > 0) this.#write(Uint8Array.from(bytes), replaceable);
  }
}
