import { jsonFor, wordFor } from "../controls.js";
import { CLI_CONTROLS } from "./controls.js";

export interface OutputOptions {
  json?: boolean;
}

/** What a command is at. `share` is how much of all its work is done, from 0 to 1. */
export interface Step {
  label: string;
  share?: number;
}

export type Message = { result: string; isJson?: boolean } | { note: string } | { step: Step };

/** Shows control characters as escapes, so that text from a log or a device cannot drive the terminal. */
function printable(text: string): string {
  return text.replace(
    /(?![\n\t])[\p{Cc}\p{Bidi_Control}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

let step: Step | undefined;
/** The line on stderr that has no end yet. */
let open: { kind: "passing" | "busy"; text: string } | undefined;
/** In ms: when anything was last printed, and when anything but a busy line. */
const printedAt = { anything: performance.now(), news: performance.now() };

function write(stream: NodeJS.WriteStream, text: string): void {
  stream.write(text);
  printedAt.anything = printedAt.news = performance.now();
}

let jsonValuesLeft = Infinity;

/** For a process of its own: standard output gets one JSON value. A failure after that shows on stderr and in the status. */
export function allowOneJsonValue(): void {
  jsonValuesLeft = 1;
}

/** Prints here, whatever `redirectOutput` was told. */
export function print(message: Message): void {
  if ("step" in message) {
    step = message.step;
    return;
  }
  if ("result" in message && message.isJson && jsonValuesLeft-- <= 0) return;
  keepPassingLine();
  if ("result" in message) write(process.stdout, `${printable(message.result)}\n`);
  else write(process.stderr, `${printable(message.note)}\n`);
}

let send = print;

/** Hands all results, notes and steps to `receiver`, for another thread to `print`. */
export function redirectOutput(receiver: (message: Message) => void): void {
  send = receiver;
}

export function printJson(value: unknown): void {
  send({ result: jsonFor(CLI_CONTROLS, value, 2), isJson: true });
}

/** A command's result, on stdout: `value` with `--json`, and `lines` otherwise. */
export function printResult(options: OutputOptions, value: unknown, lines: string[]): void {
  if (options.json) printJson(value);
  else send({ result: wordFor(CLI_CONTROLS, lines.join("\n")) });
}

/** Progress, a warning or an error, on stderr. */
export function printNote(text: string): void {
  send({ note: wordFor(CLI_CONTROLS, text) });
}

/** Says what the command is at. The heartbeat shows it, if that takes long. */
export function beginStep(label: string, share?: number): void {
  send({ step: { label, share } });
}

export function currentStep(): Step | undefined {
  return step;
}

/** In ms: how long ago anything was printed, and anything but a busy line. */
export function quietFor(): typeof printedAt {
  const now = performance.now();
  return { anything: now - printedAt.anything, news: now - printedAt.news };
}

/** On a terminal's stderr, a line that the next such line replaces. */
export function printPassingLine(text: string): void {
  write(process.stderr, `\r${text}\x1b[K`);
  open = { kind: "passing", text };
}

/** Leaves the last passing line where it is. */
export function keepPassingLine(): void {
  if (open) process.stderr.write(open.kind === "busy" && process.stderr.isTTY ? "\r\x1b[K" : "\n");
  open = undefined;
}

/**
 * A sign of life on stderr, or with no text the end of one. On a terminal, whatever comes next replaces it, and it
 * gives way to a passing line. Elsewhere the same text again adds a dot, so that a log gets few lines.
 */
export function printBusyLine(text: string | undefined): void {
  if (open?.kind === "passing") return;
  if (text === undefined) {
    keepPassingLine();
    return;
  }
  const { stderr } = process;
  const line = printable(text).replace(/[\n\t]/g, " ");
  const same = open?.text === text;
  // A line that wraps cannot be replaced.
  if (stderr.isTTY && !same) stderr.write(`\r${line.slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
  if (!stderr.isTTY) stderr.write(same ? "." : `${open ? "\n" : ""}${line}.`);
  open = { kind: "busy", text };
  printedAt.anything = performance.now();
}

/** Rows of cells as lines of a table. */
export function alignColumns(rows: string[][]): string[] {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((cells) => cells[i].length)));
  return rows.map((cells) =>
    cells
      .map((cell, i) => cell.padEnd(widths[i]))
      .join("  ")
      .trimEnd(),
  );
}
