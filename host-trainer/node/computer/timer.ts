// Waking on time, on a system that makes no promise of it.
import { constants, getPriority, setPriority } from "node:os";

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

/** The number of Linux's `sched_setattr`, which older C libraries have no function for. */
const SCHED_SETATTR: Partial<Record<string, number>> = {
  x64: 314,
  arm64: 274,
  arm: 380,
  riscv64: 274,
  ia32: 351,
};
/** Where `struct sched_attr` has the fields that are set here. The rest are 0, for the ordinary policy. */
const Attribute = Object.freeze({ size: 0, nice: 16, runtime: 24, bytes: 48 });
const SHORTEST_SLICE_NS = 100_000n;

type Koffi = typeof import("koffi").default;

/** From Linux 6.12 on, any user's thread may ask for short turns, and then gets them sooner after it wakes. */
function askForShortSlices(koffi: Koffi): void {
  const call = SCHED_SETATTR[process.arch];
  if (call === undefined) return;
  const attributes = Buffer.alloc(Attribute.bytes);
  attributes.writeUInt32LE(Attribute.bytes, Attribute.size);
  attributes.writeInt32LE(getPriority(), Attribute.nice);
  attributes.writeBigUInt64LE(SHORTEST_SLICE_NS, Attribute.runtime);
  const syscall = koffi.load(null).func("long syscall(long number, ...)");
  syscall(call, "long", 0, "void *", attributes, "long", 0);
}

/** Windows otherwise wakes a process only every 15.6 ms. */
function askForFineTimers(koffi: Koffi): void {
  koffi.load("winmm.dll").func("uint __stdcall timeBeginPeriod(uint)")(1);
}

/** Asks the system to favour this process. Call it after starting a program, which would inherit that. */
export async function askForPunctuality(): Promise<void> {
  try {
    setPriority(constants.priority.PRIORITY_HIGH);
  } catch {
    // Linux and macOS allow that only to an administrator.
  }
  try {
    if (process.platform === "linux") askForShortSlices((await import("koffi")).default);
    if (process.platform === "win32") askForFineTimers((await import("koffi")).default);
  } catch {
    // Koffi is optional. Without it more steps are late, and are counted as such.
  }
}
