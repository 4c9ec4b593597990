import { BadSvg } from "./limits.js";
import type { SvgElement } from "./xml.js";

const NUMBER = /[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/iy;
const GAP = /[\s,]*/y;
const FLAG = /[01]/y;
const UNIT = /[a-z]*%?/iy;
const NOT_FINITE = /[+-]?(?:nan|inf)/iy;

/** The error for one element, which `fault` describes. */
export const badElement = ({ name, line }: SvgElement, fault: string): BadSvg =>
  new BadSvg(`has ${fault} in the <${name}> on line ${line}. Delete or redraw that part, and save it again.`);

export const notFinite = (element: SvgElement): BadSvg =>
  badElement(element, "a number that is not finite, or far too large,");

/** A number and its unit, which may be empty. */
export interface Quantity {
  value: number;
  unit: string;
}

/** Reads through one attribute of an element. Spaces and commas only separate its parts. */
export class Scanner {
  readonly #text: string;
  readonly #element: SvgElement;
  #at = 0;

  constructor(text: string, element: SvgElement) {
    this.#text = text;
    this.#element = element;
    this.#match(GAP);
  }

  get done(): boolean {
    return this.#at === this.#text.length;
  }

  /** Where it has got to, for a message. */
  get place(): string {
    return this.done ? "at its end" : `at character ${this.#at + 1}`;
  }

  /** The next part, if the sticky `pattern` matches it. */
  take(pattern: RegExp): string | undefined {
    const found = this.#match(pattern);
    this.#match(GAP);
    return found;
  }

  number(): number | undefined {
    return this.#finite(this.take(NUMBER));
  }

  /** An arc's flag, which needs no space after it. */
  flag(): number | undefined {
    return this.#finite(this.take(FLAG));
  }

  quantity(): Quantity | undefined {
    const value = this.#finite(this.#match(NUMBER));
    return value === undefined ? undefined : { value, unit: this.take(UNIT)?.toLowerCase() ?? "" };
  }

  #finite(digits: string | undefined): number | undefined {
    if (digits === undefined && this.#match(NOT_FINITE) === undefined) return undefined;
    const value = Number(digits);
    if (!Number.isFinite(value)) throw notFinite(this.#element);
    return value;
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.#text)?.[0];
    this.#at += found?.length ?? 0;
    return found;
  }
}

const INCH = 96;
const PIXELS = new Map(
  Object.entries({
    "": 1,
    px: 1,
    in: INCH,
    cm: INCH / 2.54,
    mm: INCH / 25.4,
    q: INCH / 101.6,
    pt: INCH / 72,
    pc: INCH / 6,
  }),
);
export const DEFAULT_FONT_SIZE = 16;

/** A length in user units, where `whole` is 100%. It is undefined for an unknown unit. */
export function toLength({ value, unit }: Quantity, whole: number, fontSize: number): number | undefined {
  if (unit === "%") return (value * whole) / 100;
  if (unit === "em") return value * fontSize;
  if (unit === "ex") return (value * fontSize) / 2;
  if (unit === "rem") return value * DEFAULT_FONT_SIZE;
  const pixels = PIXELS.get(unit);
  return pixels === undefined ? undefined : value * pixels;
}

/** `toLength` for a text, which must hold one length and nothing else. */
export function parseLength(
  text: string,
  element: SvgElement,
  whole: number,
  fontSize: number,
): number | undefined {
  const scanner = new Scanner(text, element);
  const quantity = scanner.quantity();
  return quantity && scanner.done ? toLength(quantity, whole, fontSize) : undefined;
}
