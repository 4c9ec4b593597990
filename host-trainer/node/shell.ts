// Starts a command that the user has typed, so that it can be ended with all that it has started.
import { type ChildProcessByStdio, spawn } from "node:child_process";
import type { Readable, Writable } from "node:stream";

const WINDOWS = process.platform === "win32";

export type Shell = ChildProcessByStdio<Writable, Readable, Readable | null>;

export function startShell(command: string, stderr: "inherit" | "pipe"): Shell {
  const child = spawn(command, {
    shell: true,
    // In a group of its own, which Ctrl-C does not reach.
    detached: !WINDOWS,
    windowsHide: stderr === "pipe",
    stdio: ["pipe", "pipe", stderr],
    env: { PYTHONUNBUFFERED: "1", ...process.env },
  }) as Shell;
  for (const emitter of [child, child.stdin]) emitter.on("error", () => undefined);
  return child;
}

/** Windows has no signals, so there the programs are always ended by force. */
export function signalShell(pid: number | undefined, signal: NodeJS.Signals): void {
  if (pid === undefined) return;
  try {
    if (!WINDOWS) process.kill(-pid, signal);
    else
      spawn("taskkill", ["/pid", String(pid), "/T", "/F"], { stdio: "ignore", windowsHide: true }).on(
        "error",
        () => undefined,
      );
  } catch {
    // It has just ended.
  }
}
