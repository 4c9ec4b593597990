// A stop reaches the rig only when the event loop has its turn.

/** How long a computation may keep the thread, which is well within a tick. */
const SLICE_MS = 2;

let sliceEnd = 0;

/** Lets timers, signals and input have their turn. A browser has only a timer for that, which is slower. */
export function nextTurn(): Promise<void> {
  const { setImmediate: soon } = globalThis as { setImmediate?: (callback: () => void) => unknown };
  return new Promise((resolve) => (soon ? soon(resolve) : setTimeout(resolve)));
}

/** Await this in each round of a computation that runs while the motors are on. */
export async function shareThread(): Promise<void> {
  if (performance.now() < sliceEnd) return;
  await nextTurn();
  sliceEnd = performance.now() + SLICE_MS;
}
