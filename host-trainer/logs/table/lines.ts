import { InputError } from "../../errors.js";

/** The most lines in one file: 22 hours at 25 rows a second. */
export const MAX_LINES = 2_000_000;

/** No row is this long. Cutting longer lines bounds the work that any one line can cause. */
const MAX_LINE_LENGTH = 10_000;

const CLOCK = String.raw`(?:\d{4}-\d\d-\d\d[ T])?\d\d?:\d\d:\d\d(?:[.:,]\d+)?`;

/** What serial monitors put before a line: `[12:00:01.250] `, `12:00:01.250 -> ` or a bare time. */
const MONITOR_PREFIX = new RegExp(
  String.raw`^(?:\[(?:${CLOCK}| *\d+\.\d+)\] ?|${CLOCK}(?: ?-?> ?|: | (?=[^\s,;]+[,;\t])))`,
);

/** The lines of `text`, without their ends and without a serial monitor's time prefix. */
export function splitLines(text: string, name: string): string[] {
  const lines = text.split(/\r\r\n|\r\n|\n\r(?!\n)|[\n\r\u0085\u2028\u2029]/, MAX_LINES + 2);
  if (lines.length > MAX_LINES + 1) {
    throw new InputError(
      `${name} has more than ${MAX_LINES.toLocaleString("en")} lines, which is the limit. Use a part of it.`,
    );
  }
  // Firmware that sends each C string with its terminator puts a harmless NUL at the edge of every line.
  const terminated = lines.filter((line) => line.includes("\0")).length > lines.length / 2;
  const bare = lines.map((line) => {
    if (line.length > MAX_LINE_LENGTH) return "\0";
    const whole = terminated ? line.replace(/^\0|\0$/g, "") : line;
    return whole.replace(/^\uFEFF/, "").replace(MONITOR_PREFIX, "");
  });
  return moveLabelsToHeader(bare);
}

/**
 * Rows for a serial plotter, such as `x:1.5,u:-2`, name every value. Where most lines are of this kind, they lose
 * their labels, and the first of them becomes the header.
 */
function moveLabelsToHeader(lines: string[]): string[] {
  const isLabelled = (line: string): boolean => /^\s*[a-z]\w* ?[:=] ?[-+.\d]/i.test(line);
  const labelled = lines.filter(isLabelled);
  if (labelled.length <= lines.length / 2) return lines;
  const label = /\b([a-z]\w*) ?[:=] ?/gi;
  const headerOf = (line: string): string => [...line.matchAll(label)].map((match) => match[1]).join();
  const header = headerOf(labelled[labelled.length >> 1]);
  const isRow = (line: string): boolean => isLabelled(line) && headerOf(line) === header;
  // The header takes the place of the first row, so that every line keeps its number.
  const first = lines.findIndex(isRow);
  return lines.map((line, i) => (i === first ? header : isRow(line) ? line.replace(label, "") : line));
}

/** Empty, or a spreadsheet's empty row. */
export function isBlank(line: string): boolean {
  return /^[\s,;"]*$/.test(line);
}

/** A spreadsheet's error, such as `#N/A` or `#DIV/0!`, starts a damaged row and no comment. */
export function isComment(line: string): boolean {
  return /^\s*"?#(?!N\/A|NV|[A-Z/]+0?[!?])/.test(line);
}
