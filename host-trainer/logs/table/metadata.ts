import { rounded } from "../../rounding.js";
import { parseUnit } from "../units.js";
import { type Delimiter, isNumeric } from "./cells.js";

/** The keys that are acted on, by their letters alone, and how many numbers each takes. */
const SETTINGS = new Map([
  ["q", { key: "Q", count: 4 }],
  ["r", { key: "R", count: 1 }],
  ["limit", { key: "limit", count: 1 }],
  ["halfwidth", { key: "half-width", count: 1 }],
  ["format", { key: "format", count: 1 }],
]);

/** As in `Sampling period: 50 ms` or `dt = 0.02 s`, but not `PWM period 20 ms`. */
const STEP =
  /(?:\b(?:sampl|loop|log|time ?step)[a-z _]{0,16}|(?<!\w ?)(?:period|interval|step|rate|dt|ts|fs))[\s:=,;]+(\d*[.,]?\d+) ?([mu]?s|hz)\b/i;

/** Bounds the memory that a file of comments can take. The settings are always kept. */
const MOST_KEYS = 200;

/** Collects the `# key: value` and `# key = value` lines, as they were before a spreadsheet respelled them. */
export class Metadata {
  readonly #stated = new Map<string, string>();
  /** From other spellings, which count only where no line has the format's own. */
  readonly #implied = new Map<string, string>();
  readonly #unread = new Map<string, string>();
  #step: number | undefined;
  readonly #delimiter: Delimiter;

  constructor(delimiter: Delimiter) {
    this.#delimiter = delimiter;
  }

  /** Takes a comment, or a title above the header. `line` is its number. */
  take(comment: string, line: number): void {
    const [, size, unit] = STEP.exec(comment) ?? [];
    const step =
      unit && (parseUnit(unit)?.scale ?? 1) * Number(size.replace(",", ".")) ** (/hz/i.test(unit) ? -1 : 1);
    if (step && step < 1) this.#step ??= rounded(step, 4);
    const match = /^# *(\w[\w -]{0,40})([:=])(.*)$/.exec(comment.replaceAll('"', "").trim());
    if (!match) return;
    const key = match[1].trim();
    const setting = SETTINGS.get(key.toLowerCase().replace(/[ _-]/g, ""));
    const entries = match[2] === ":" ? this.#stated : this.#implied;
    const hasRoom = entries.size < MOST_KEYS || entries.has(key);
    if (!setting && !hasRoom) return;
    const value = this.#respell(match[3].replace(/(?<![\s,;])[\s,;]+$/, "").trim());
    const isOwn = key === setting?.key && match[2] === ":";
    if (isOwn || (hasRoom && key !== setting?.key)) entries.set(key, value);
    if (!setting || isOwn) return;

    // `# r = reference` is a remark, so another spelling is a setting only if it holds what the setting takes.
    const numbers = this.#numbersIn(value, setting.count);
    if (numbers) this.#implied.set(setting.key, numbers);
    else if (/^[[(]?[-+]?\.?\d/.test(value)) {
      const wanted = setting.count === 1 ? "one positive number, with no unit" : `${setting.count} numbers`;
      this.#unread.set(setting.key, `line ${line} is not taken as ${setting.key}, which needs ${wanted}.`);
    }
  }

  /** The entries, and a note on each line that may have been meant as a setting. */
  result(): { metadata: Record<string, string>; notes: string[]; statedStep?: number } {
    const metadata = Object.fromEntries([...this.#implied, ...this.#stated]);
    const notes = [...this.#unread].flatMap(([key, note]) => (key in metadata ? [] : [note]));
    return { metadata, notes, statedStep: this.#step };
  }

  #respell(value: string): string {
    if (this.#delimiter === ",") return value;
    const parts = value.split(/[;\s]+/).map((part) => part.replace(",", "."));
    return parts.every((part) => isNumeric(part) && !part.includes(":")) ? parts.join() : value;
  }

  /** Reads `800, 0, 400, 0`, and also `[800 0 400 0]` and `diag([800 0 400 0])`. */
  #numbersIn(value: string, count: number): string | undefined {
    const parts = value.replace(/^(?:diag)?[[( ]+|(?<![\]) ])[\]) ]+$/g, "").split(/[,;\s]+/);
    const numbers = parts.map(Number);
    const valid = numbers.length === count && numbers[0] > 0 && numbers.every((n) => n >= 0 && n < Infinity);
    return valid ? parts.join() : undefined;
  }
}
