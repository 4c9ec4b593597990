// `program:COMMAND`: the owner's own program, on its standard input and output.
import { LinesEnd } from "../../computer/lines-end.js";
import { harmless } from "../../computer/other-end.js";
import { pollUntil } from "../poll.js";
import { signalShell, startShell } from "../shell.js";
import { type EndListener, LINES_START_MS, type OpenedEnd } from "./opened-end.js";

/** How long it has to end once its input has, and then once it is asked to. */
const END_MS = Object.freeze({ byItself: 1500, asked: 1000 });
/** Its last words come just after it has ended. */
const LAST_WORDS_MS = 100;
/** Of its error output, this much is kept for a message. */
const KEPT = Object.freeze({ characters: 3000, lines: 15 });
/** While it runs, its error output is passed on this long after it came. What it prints as it fails is thus shown once. */
const PASS_ON_MS = 400;
/** A program that does not read has this much waiting for it, beyond what the system holds. */
const MAX_WAITING_BYTES = 1000;

const lastLines = (text: string): string[] =>
  harmless(text)
    .split("\n")
    .filter((line) => line.trim())
    .slice(-KEPT.lines);

function endWords(status: number | null, signal: string | null): string {
  // These are the statuses by which a shell, and Windows' cmd, say so.
  if (status === 127 || status === 126 || status === 9009) return "could not be started";
  return signal ? `was ended by ${signal}` : `has ended, with exit status ${status ?? 0}`;
}

export function openProgram(command: string, isSensor: boolean, { onGone, onNote }: EndListener): OpenedEnd {
  const child = startShell(command, "pipe");
  const { stdin, stdout, stderr, pid } = child;
  const end = new LinesEnd({
    name: "your program",
    serial: false,
    isSensor,
    write(line, replaceable) {
      if (!replaceable || stdin.writableLength < MAX_WAITING_BYTES) stdin.write(line);
    },
  });
  let [printed, unshown, ended] = ["", "", false];
  let passing: NodeJS.Timeout | undefined;

  function errorOutput(): string {
    const lines = lastLines(printed);
    return lines.length > 0
      ? ` Its error output ends with:\n${lines.map((line) => `  ${line}\n`).join("")}`.trimEnd()
      : "";
  }
  function passOn(): void {
    for (const line of lastLines(unshown)) onNote(`program: ${line}`);
    [unshown, passing] = ["", undefined];
  }
  function fail(what: string): void {
    clearTimeout(passing);
    unshown = "";
    onGone(
      `The program \`${command}\` ${what}. It must keep running, and read its input, until that ends.${errorOutput()}`,
    );
  }

  stdout.setEncoding("latin1").on("data", (text: string) => end.receive(text));
  stderr?.setEncoding("utf8").on("data", (text: string) => {
    printed = (printed + text).slice(-KEPT.characters);
    unshown = (unshown + text).slice(-KEPT.characters);
    passing ??= setTimeout(passOn, PASS_ON_MS);
  });
  child.on("error", (error) => fail(`could not be started (${error.message})`));
  child.on("exit", (status, signal) => {
    ended = true;
    setTimeout(fail, LAST_WORDS_MS, endWords(status, signal));
  });
  stdin.on("error", () => setTimeout(() => ended || fail("has closed its input"), LAST_WORDS_MS));

  return {
    end,
    pid,
    errorOutput,
    ready: () => pollUntil(() => end.heard, LINES_START_MS),
    async close() {
      stdin.end();
      // A program that was suspended must get the chance to read its `@off`.
      if (process.platform !== "win32") signalShell(pid, "SIGCONT");
      if (!(await pollUntil(() => ended, END_MS.byItself))) {
        signalShell(pid, "SIGTERM");
        await pollUntil(() => ended, END_MS.asked);
        onNote(
          "warning: Your program did not end when its input did, and was ended by force. Check that its motors are off.",
        );
      }
      // Whatever it has started, too.
      if (!ended || process.platform !== "win32") signalShell(pid, "SIGKILL");
    },
  };
}
