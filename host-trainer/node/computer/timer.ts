// Waking on time, on a system that makes no promise of it.
import { constants, setPriority } from "node:os";

/** Node.js's timers count whole ms, and may be 1 ms out either way. The last of a wait is spent in the system's own. */
const BLOCKING_MS = 1.5;
const NEVER_NOTIFIED = new Int32Array(new SharedArrayBuffer(4));

/** Sleeps with no input read, and takes no processor time for it. */
export function block(milliseconds: number): void {
  if (milliseconds > 0) Atomics.wait(NEVER_NOTIFIED, 0, 0, milliseconds);
}

/** Calls `work` at that time of `performance.now`. Input is read meanwhile, even if the time has passed. */
export function callAt(dueMs: number, work: () => void): NodeJS.Timeout {
  return setTimeout(
    () => {
      block(dueMs - performance.now());
      work();
    },
    Math.max(0, dueMs - performance.now() - BLOCKING_MS),
  );
}

/** Asks the system to favour this process. Call it after starting a program, which would inherit the priority. */
export async function askForPunctuality(): Promise<void> {
  try {
    setPriority(constants.priority.PRIORITY_HIGH);
  } catch {
    // Linux and macOS allow that only to an administrator.
  }
  if (process.platform !== "win32") return;
  try {
    // Windows otherwise wakes a process only every 15.6 ms.
    (await import("koffi")).default.load("winmm.dll").func("uint __stdcall timeBeginPeriod(uint)")(1);
  } catch {
    // The steps are then late, and are counted as such.
  }
}
