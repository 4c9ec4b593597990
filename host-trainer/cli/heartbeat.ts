import { currentStep, printBusyLine, quietFor } from "./output.js";
import { barOf } from "./progress.js";

/** How often to look, and how long a silence may last on a terminal and away from one. */
const TICK_MS = 200;
const PATIENCE_MS = { terminal: 600, elsewhere: 1200 };

/** Whenever `work` has printed nothing for a while, says on stderr what it is at. It needs this thread to be free. */
export async function withHeartbeat<Value>(work: () => Promise<Value>): Promise<Value> {
  const start = performance.now();
  const beat = (): void => {
    const { label, share } = currentStep() ?? { label: "Still working" };
    if (!process.stderr.isTTY) {
      if (quietFor().anything >= PATIENCE_MS.elsewhere) printBusyLine(label);
    } else if (quietFor().news >= PATIENCE_MS.terminal) {
      const seconds = Math.round((performance.now() - start) / 1000);
      printBusyLine(`${share === undefined ? label : barOf(share, label)} (${seconds} s)`);
    }
  };
  const timer = setInterval(beat, TICK_MS).unref();
  try {
    return await work();
  } finally {
    clearInterval(timer);
    printBusyLine(undefined);
  }
}
