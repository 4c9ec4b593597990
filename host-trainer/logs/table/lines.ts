import { grouped, MAX_LINE_LENGTH } from "./limits.js";

/** Stands for a line that is too long to keep. No real line holds a line end. */
export const TOO_LONG = "\0\n";

/** Completes "a line …". */
export const TOO_LONG_REASON = `of over ${grouped(MAX_LINE_LENGTH)} characters`;

const LINE_END = /\r\r\n|\r\n|\n\r(?!\n)|[\n\r\u0085\u2028\u2029]/;
const RARE_ENDS = ["\r", "\u0085", "\u2028", "\u2029"];

const ESCAPE = "\x1b";
const COLOUR = new RegExp(String.raw`${ESCAPE}\[[\d;]*m`, "g");

const CLOCK = String.raw`(?:\d{4}-\d\d-\d\d[ T])?\d\d?:\d\d:\d\d(?:[.:,]\d+)?`;

/** What serial monitors put before a line: `[12:00:01.250] `, `12:00:01.250 -> ` or a bare time. */
const MONITOR_PREFIX = new RegExp(
  String.raw`^(?:\[(?:${CLOCK}| *\d+\.\d+)\] ?|${CLOCK}(?: ?-?> ?|: | (?=[^\s,;]+[,;\t])))`,
);

/** The lines of a text, without their ends, a batch at a time. The last line is what follows the last end. */
export function* splitLines(pieces: Iterable<string>): Generator<string[]> {
  let begun = "";
  for (const text of withWholeEnds(pieces)) {
    const lines = RARE_ENDS.some((end) => text.includes(end)) ? text.split(LINE_END) : text.split("\n");
    lines[0] = begun === TOO_LONG ? begun : begun + lines[0];
    for (let i = 0; i < lines.length; i++) if (lines[i].length > MAX_LINE_LENGTH) lines[i] = TOO_LONG;
    begun = lines.pop() ?? "";
    yield lines;
  }
  yield [begun];
}

/** Cuts the text again, so that no line end is parted. It takes three characters to tell which end one is. */
function* withWholeEnds(pieces: Iterable<string>): Generator<string> {
  const nextEnd = new RegExp(LINE_END, "y");
  let rest = "";
  for (const piece of pieces) {
    const text = rest + piece;
    let cut = text.length;
    while (text[cut - 1] === "\n" || text[cut - 1] === "\r") cut--;
    for (nextEnd.lastIndex = cut; cut + 3 <= text.length && nextEnd.test(text);) cut = nextEnd.lastIndex;
    rest = text.slice(cut);
    yield text.slice(0, cut);
  }
  yield rest;
}

/**
 * The line without a terminal's colours or a serial monitor's time prefix. With `terminated`, it also loses the harmless NUL at its edge,
 * which comes from firmware that sends each C string with its terminator.
 */
export function bareLine(line: string, terminated: boolean): string {
  if (line === TOO_LONG) return line;
  const whole = terminated ? line.replace(/^\0|\0$/g, "") : line;
  const plain = whole.includes(ESCAPE) ? whole.replace(COLOUR, "") : whole;
  const text = plain.charCodeAt(0) === 0xfeff ? plain.slice(1) : plain;
  return MONITOR_PREFIX.test(text) ? text.replace(MONITOR_PREFIX, "") : text;
}

/** Empty, or a spreadsheet's empty row. */
export function isBlank(line: string): boolean {
  return !/[^\s,;"]/.test(line);
}

/** A spreadsheet's error, such as `#N/A` or `#DIV/0!`, starts a damaged row and no comment. */
export function isComment(line: string): boolean {
  return /^\s*"?#(?!N\/A|NV|[A-Z/]+0?[!?])/.test(line);
}

export function isContent(line: string): boolean {
  return !isBlank(line) && !isComment(line);
}
