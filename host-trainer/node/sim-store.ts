// The file that keeps the rig behind `--port sim` between commands.
import type { SimStore } from "../simulator/sim-state.js";
import { isMissing } from "../text/file-error.js";
import { readText } from "../text/read.js";
import { simFile } from "../text/rig-files.js";
import { writeAtomic } from "../text/write.js";

export function simFileStore(path = simFile()): SimStore {
  return {
    name: path,
    read: () => (isMissing(path) ? undefined : readText(path, "simulated rig")),
    write: (text) => writeAtomic(path, text),
  };
}
