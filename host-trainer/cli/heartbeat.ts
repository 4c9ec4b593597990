import { currentStep, printBusyLine, quietFor } from "./output.js";
import { barOf } from "./progress.js";

/** In ms: how often to look, and how long a silence may last on a terminal and away from one. */
const TICK = 200;
const PATIENCE = { terminal: 600, elsewhere: 1200 };

/** Whenever `work` has printed nothing for a while, says on stderr what it is at. It needs this thread to be free. */
export async function withHeartbeat<Value>(work: () => Promise<Value>): Promise<Value> {
  const start = performance.now();
  const beat = (): void => {
    const { label, share } = currentStep() ?? { label: "Still working" };
    if (!process.stderr.isTTY) {
      if (quietFor().anything >= PATIENCE.elsewhere) printBusyLine(label);
    } else if (quietFor().news >= PATIENCE.terminal) {
      const seconds = Math.round((performance.now() - start) / 1000);
      printBusyLine(`${share === undefined ? label : barOf(share, label)} (${seconds} s)`);
    }
  };
  const timer = setInterval(beat, TICK).unref();
  try {
    return await work();
  } finally {
    clearInterval(timer);
    printBusyLine(undefined);
  }
}
