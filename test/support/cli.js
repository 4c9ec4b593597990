import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { CLI_CONTROLS } from "../../host-trainer/cli/controls.js";
import { wordFor } from "../../host-trainer/controls.js";
import { messageOf } from "../../host-trainer/errors.js";
import { runProgram } from "../../host-trainer/cli/program.js";
import { packageRoot } from "../../host-trainer/files/package.js";

/** A control that no front end has put into words. */
export const UNWORDED = /[⟦⟪]/;

/** A text of the core's, or an error, as the CLI words it. */
export const inCli = (text) => wordFor(CLI_CONTROLS, typeof text === "string" ? text : messageOf(text));

/** Makes of a program's `run` a function that takes a command line, and gives its exit status and what it printed. */
export function commandRunner(run) {
  return async (...args) => {
    const printed = { stdout: "", stderr: "" };
    const spies = Object.keys(printed).map((stream) =>
      vi.spyOn(process[stream], "write").mockImplementation((text) => {
        printed[stream] += text;
        return true;
      }),
    );
    try {
      const code = await run(args.map(String));
      expect(printed.stdout + printed.stderr).not.toMatch(UNWORDED);
      return { code, ...printed };
    } finally {
      for (const spy of spies) spy.mockRestore();
    }
  };
}

/** Runs one command line in this process. */
export const ballplate = commandRunner(runProgram);

/** An empty folder that is removed when the running test ends. */
export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), "ballplate-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Writes text or bytes to a file in a folder of its own, and gives the path. */
export function tempFile(name, content) {
  const path = join(tempFolder(), name);
  writeFileSync(path, content);
  return path;
}

export function builtProgram() {
  return join(packageRoot(), "dist/host-trainer/cli/main.js");
}

/** Starts the built program in a process of its own. `done` gives its exit status and what it printed. */
export function startBallplate(folder, ...args) {
  return spawnBallplate(args, { cwd: folder });
}

/** The same, with any options of `spawn`. */
export function spawnBallplate(args, options) {
  const child = spawn(process.execPath, [builtProgram(), ...args.map(String)], options);
  const printed = { stdout: "", stderr: "" };
  for (const name of Object.keys(printed))
    child[name].setEncoding("utf8").on("data", (text) => (printed[name] += text));
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, printed, done: once(child, "close").then(([code]) => ({ code, ...printed })) };
}

/** Runs the built program in `folder`, expects it to succeed, and gives its JSON result. */
export async function succeed(folder, ...args) {
  const { code, stdout, stderr } = await startBallplate(folder, ...args, "--json").done;
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}
