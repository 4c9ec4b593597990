import { Camera } from "./camera.js";
import type { Sighting } from "./sensor.js";

const START = 0x24; // $
const COMMA = 0x2c;
const POINT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;
const CR = 0x0d;
const LF = 0x0a;
/** "none". Calling a method of a string would allocate in XS. */
const NONE = Object.freeze([0x6e, 0x6f, 0x6e, 0x65]);
const MAX_DIGITS = 20;
const POWERS_OF_TEN = Object.freeze(Array.from({ length: MAX_DIGITS + 1 }, (_, i) => Number(`1e${i}`)));
/** The most bytes that a tick takes in. */
const ROOM = 64;

/** Reads one line a picture: `$COLUMN,ROW` in pixels, with or without decimals, or `$none`. */
export class TextCamera extends Camera {
  /** The digits of the number so far, how many they are, and how many of them came before a point, or −1. */
  #digits = 0;
  #count = 0;
  #whole = -1;
  #reading: "nothing" | "column" | "row" = "nothing";
  /** How many letters of `none` have come, and nothing else, since the `$`. */
  #letters = 0;
  #firstNumber = 0;
  readonly #bytes = new Uint8Array(ROOM);

  sample(): Sighting {
    const length = this.serial.read(this.#bytes, 0, ROOM);
    return length === 0 ? "nothing" : this.#parse(length);
  }

  #parse(length: number): Sighting {
    const bytes = this.#bytes;
    let sighting: Sighting = "nothing";
    for (let i = 0; i < length; i++) {
      const byte = bytes[i];
      if (byte >= ZERO && byte <= NINE) {
        this.#digits = this.#digits * 10 + (byte - ZERO);
        this.#count++;
      } else if (byte === POINT && this.#whole < 0) this.#whole = this.#count;
      else sighting = this.#readMark(byte) ?? sighting;
    }
    return sighting;
  }

  /** Takes in whatever ends a number. */
  #readMark(byte: number): Sighting | undefined {
    const reading = this.#reading;
    const count = this.#count;
    const whole = this.#whole;
    const letters = this.#letters;
    const digits = this.#digits;
    this.#digits = this.#count = this.#letters = 0;
    this.#whole = -1;
    this.#reading = byte === START ? "column" : "nothing";
    if (count === 0) return whole < 0 && reading === "column" ? this.#spell(byte, letters) : undefined;
    if (count > MAX_DIGITS || letters > 0) return undefined;
    const number = whole < 0 ? digits : digits / POWERS_OF_TEN[count - whole];
    if (byte === COMMA && reading === "column") {
      this.#firstNumber = number;
      this.#reading = "row";
    } else if ((byte === LF || byte === CR) && reading === "row") {
      this.column = this.#firstNumber;
      this.row = number;
      return "ball";
    }
    return undefined;
  }

  #spell(byte: number, letters: number): Sighting | undefined {
    if (letters === NONE.length) return byte === LF || byte === CR ? "no-ball" : undefined;
    if (byte !== NONE[letters]) return undefined;
    this.#reading = "column";
    this.#letters = letters + 1;
    return undefined;
  }
}
