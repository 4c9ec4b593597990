import { setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 10;

/** Waits until `done`, which may throw, and says whether that came in time. */
export async function pollUntil(done: () => boolean, patienceMs: number): Promise<boolean> {
  const end = performance.now() + patienceMs;
  while (!done() && performance.now() < end) await sleep(POLL_MS);
  return done();
}
