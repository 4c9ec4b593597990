// A controller that is a program of its own: it reads an observation on each line, and prints two commands for it.
import { createInterface } from "node:readline";
import { InputError, messageOf } from "../errors.js";
import type { RigFacts } from "../library/rig-types.js";
import type { Commands, Observation } from "../procedures/drive.js";
import type { Started } from "../race/race.js";
import { jsonLine } from "../text/json-lines.js";
import { signalShell, startShell } from "./shell.js";

/** How long a program has to load its libraries, and to end once its input has. */
const START_MS = 30_000;
const END_MS = 1000;
const ZEROS = [0, 0] as const;
/** The first line. Its answer shows that the program is ready, and is not used. */
const AT_REST: Observation = {
  time: 0,
  position: ZEROS,
  velocity: ZEROS,
  target: ZEROS,
  targetVelocity: ZEROS,
  angle: ZEROS,
  rate: ZEROS,
  command: ZEROS,
  seen: true,
  onPath: false,
  mode: "idle",
};

/** Two numbers, with a comma or a space between them, and perhaps in brackets. */
function commandsIn(line: string): Commands {
  const parts = line.split(/[\s,[\]()]+/).filter(Boolean);
  if (parts.length === 2 && parts.every((part) => /^[-+]?(\d|\.\d|nan|inf)/i.test(part)))
    return parts.map(Number);
  throw new Error(
    `It printed "${line.slice(0, 60)}", and not two numbers. Print anything else to standard error.`,
  );
}

/** Starts a shell command, and resolves once it has answered its first line. `signal` ends it. */
export async function startProgram(command: string, facts: RigFacts, signal?: AbortSignal): Promise<Started> {
  const child = startShell(command, "inherit");
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  let timer: NodeJS.Timeout | undefined;
  let gone = false;
  child.once("close", () => {
    gone = true;
    clearTimeout(timer);
    signal?.removeEventListener("abort", kill);
  });

  function kill(): void {
    if (!gone) signalShell(child.pid, "SIGKILL");
    child.stdout.destroy();
  }
  function close(): void {
    child.stdin.end();
    clearTimeout(timer);
    if (!gone) timer = setTimeout(kill, END_MS);
  }
  async function ask(message: object): Promise<Commands> {
    child.stdin.write(jsonLine(message));
    const line = await lines.next();
    if (line.done) throw new Error("It ended without an answer.");
    return commandsIn(line.value);
  }

  signal?.addEventListener("abort", kill);
  const late = new Promise<never>((_, reject) => {
    const words = `It gave no answer in ${START_MS / 1000} s. Have it flush its output after each line.`;
    timer = setTimeout(reject, START_MS, new Error(words));
  });
  try {
    await Promise.race([ask({ ...AT_REST, facts }), late]);
    clearTimeout(timer);
  } catch (error) {
    close();
    throw new InputError(
      `The program \`${command}\` must answer each line that it reads with two numbers. ${messageOf(error)}`,
      { code: "controller-output" },
    );
  }
  return { controller: ask, close };
}
