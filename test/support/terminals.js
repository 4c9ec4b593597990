// Real pseudo-terminals. Node.js cannot make one, so Python does.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { builtProgram } from "./cli.js";

/** Why there are none here, or undefined if there are. */
export const missingTerminals =
  spawnSync("python3", ["-c", "import pty, tty"]).status === 0
    ? undefined
    : "this needs python3's pty module";

const RELAY = `
import os, select, sys, tty
master, slave = os.openpty()
tty.setraw(slave)
print(os.ttyname(slave), file=sys.stderr, flush=True)
while True:
    for source in select.select([0, master], [], [])[0]:
        data = os.read(source, 4096)
        if not data: sys.exit()
        os.write(master if source == 0 else 1, data)
`;
const SHELL = `
import os, pty, sys
status = pty.spawn(["sh", "-c", sys.argv[1]])
sys.exit(os.WEXITSTATUS(status) if os.WIFEXITED(status) else 255)
`;

function startPython(args, options) {
  const child = spawn("python3", ["-c", ...args], options);
  child.stdin.on("error", () => undefined);
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

/** A serial port at `path`, whose far end is `input` and `output`. */
export async function serialPort() {
  const relay = startPython([RELAY]);
  const [path] = await once(relay.stderr, "data");
  return { path: String(path).trim(), input: relay.stdin, output: relay.stdout };
}

/** Runs a shell's command line in a terminal. There `ballplate` is the built program. */
export function startInTerminal(folder, line) {
  const env = { ...process.env, NODE: process.execPath, PROGRAM: builtProgram() };
  const child = startPython([SHELL, `ballplate() { "$NODE" "$PROGRAM" "$@"; }; ${line}`], {
    cwd: folder,
    env,
  });
  const terminal = {
    screen: "",
    type: (keys) => child.stdin.write(keys),
    /** Whenever a line that matches is shown, types what `answer` makes of the match. */
    answer(pattern, answer) {
      let answered = 0;
      child.stdout.on("data", () => {
        for (const match of [...terminal.screen.matchAll(new RegExp(pattern, "g"))].slice(answered)) {
          answered++;
          terminal.type(answer(match));
        }
      });
    },
    done: once(child, "close").then(([code]) => code),
  };
  child.stdout.setEncoding("utf8").on("data", (text) => (terminal.screen += text));
  return terminal;
}
