// Python, with the client on its path and the built program behind it.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { delimiter, dirname, resolve } from "node:path";
import { onTestFinished } from "vitest";
import { builtProgram, tempFolder } from "./cli.js";

export const PYTHON = process.env.BALLPLATE_PYTHON || "python3";
const runs = (code) => spawnSync(PYTHON, ["-c", code]).status === 0;

export const missingPython = process.platform !== "win32" && runs("") ? undefined : "this needs python3";
export const missingGymnasium =
  missingPython ??
  (runs("import gymnasium") ? undefined : `${PYTHON} has no gymnasium; see BALLPLATE_PYTHON`);

export const pythonEnvironment = () => ({
  ...process.env,
  PATH: [dirname(process.execPath), process.env.PATH].join(delimiter),
  PYTHONPATH: resolve("examples"),
  PYTHONDONTWRITEBYTECODE: "1",
  BALLPLATE: builtProgram(),
});

/** Starts a script. `done` gives its exit status, its errors, and each line that it printed, as JSON. */
export function startPython(script, cwd = tempFolder()) {
  const head = "import json\ndef show(*values): print(json.dumps(values, default=vars), flush=True)\n";
  const child = spawn(PYTHON, ["-c", head + script], { cwd, env: pythonEnvironment() });
  onTestFinished(() => void child.kill("SIGKILL"));
  const printed = { stdout: "", stderr: "" };
  for (const name of Object.keys(printed)) child[name].on("data", (text) => (printed[name] += text));
  const lines = () => printed.stdout.split("\n").slice(0, -1).map(JSON.parse);
  const done = once(child, "close").then(([code]) => ({ code, stderr: printed.stderr, lines: lines() }));
  return { child, lines, done };
}
