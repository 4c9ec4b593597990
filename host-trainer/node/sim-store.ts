// The file that keeps the rig behind `--port sim` between commands.
import type { SimStore } from "../simulator/sim-state.js";
import { isMissing } from "../text/file-error.js";
import { readText } from "../text/read.js";
import { writeAtomic } from "../text/write.js";

export function simFile(): string {
  return process.env.BALLPLATE_SIM || "ballplate-sim.json";
}

export function simFileStore(path = simFile()): SimStore {
  return {
    name: path,
    read: () => (isMissing(path) ? undefined : readText(path, "simulated rig")),
    write: (text) => writeAtomic(path, text),
  };
}
