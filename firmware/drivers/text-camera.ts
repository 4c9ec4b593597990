import { Camera, type Sighting } from "./camera.js";

const START = 0x24; // $
const COMMA = 0x2c;
const POINT = 0x2e;
const ZERO = 0x30;
const CR = 0x0d;
const LF = 0x0a;
/** "none". Calling a method of a string would allocate in XS. */
const NONE = Object.freeze([0x6e, 0x6f, 0x6e, 0x65]);
const MAX_DIGITS = 20;

/** Reads one line a picture: `$COLUMN,ROW` in pixels, with or without decimals, or `$none`. */
export class TextCamera extends Camera {
  readonly #bytes = new Uint8Array(64);
  #reading: "nothing" | "column" | "row" | "none" = "nothing";
  #firstNumber = 0;
  /** The number so far is `#digits / #divisor`. `#divisor` is 0 until a decimal point comes. */
  #digits = 0;
  #divisor = 0;
  /** The digits of the number so far, or the letters of `none`. */
  #count = 0;

  sample(): Sighting {
    const bytes = this.#bytes;
    const length = this.serial.read(bytes, 0, bytes.length);
    let sighting: Sighting = "nothing";
    for (let i = 0; i < length; i++) {
      const byte = bytes[i];
      const digit = byte - ZERO;
      if (digit >= 0 && digit <= 9 && this.#reading !== "none" && this.#count < MAX_DIGITS) {
        this.#digits = this.#digits * 10 + digit;
        this.#divisor *= 10;
        this.#count++;
      } else if (byte === LF || byte === CR) sighting = this.#endLine() ?? sighting;
      else this.#readMark(byte);
    }
    return sighting;
  }

  #readMark(byte: number): void {
    const reading = this.#reading;
    if (byte === START) this.#begin("column");
    else if (byte === POINT && reading !== "none" && this.#divisor === 0) this.#divisor = 1;
    else if (byte === COMMA && reading === "column" && this.#count > 0) {
      this.#firstNumber = this.#digits / (this.#divisor || 1);
      this.#begin("row");
    } else if (byte === NONE[this.#count] && reading === (this.#count ? "none" : "column")) {
      this.#reading = "none";
      this.#count++;
    } else this.#reading = "nothing";
  }

  #begin(number: "column" | "row"): void {
    this.#reading = number;
    this.#digits = this.#divisor = this.#count = 0;
  }

  #endLine(): Sighting | undefined {
    const reading = this.#reading;
    this.#reading = "nothing";
    if (reading === "none" && this.#count === NONE.length) return "no-ball";
    if (reading !== "row" || this.#count === 0) return undefined;
    this.column = this.#firstNumber;
    this.row = this.#digits / (this.#divisor || 1);
    return "ball";
  }
}
