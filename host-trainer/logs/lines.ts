import { InputError } from "../errors.js";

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
  return lines.map((line) => {
    if (line.length > MAX_LINE_LENGTH) return "\0";
    const whole = terminated ? line.replace(/^\0|\0$/g, "") : line;
    return whole.replace(/^\uFEFF/, "").replace(MONITOR_PREFIX, "");
  });
}

/** Empty, or a spreadsheet's empty row. */
export function isBlank(line: string): boolean {
  return /^[\s,;"]*$/.test(line);
}

export function isComment(line: string): boolean {
  return /^\s*"?#/.test(line);
}

/** The `# key: value` lines. The quotes and padding of a spreadsheet are removed. */
export function readMetadata(lines: string[]): Record<string, string> {
  const entries = lines.filter(isComment).flatMap((line): [string, string][] => {
    const match = /^# *(\w[\w -]{0,40}):(.*)$/.exec(line.replaceAll('"', "").trim());
    return match ? [[match[1].trim(), match[2].replace(/(?<![\s,;])[\s,;]+$/, "").trim()]] : [];
  });
  return Object.fromEntries(entries);
}
