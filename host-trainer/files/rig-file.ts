import type { BoardKind } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import { readText } from "../text/read.js";
import { parseRigFile } from "./rig-format.js";

export { formatRigFile, parseRigFile } from "./rig-format.js";

export const DEFAULT_RIG_FILE = "rig.yaml";

export function readRigFile(path: string, expected?: BoardKind): Settings {
  return parseRigFile(readText(path, "rig file"), path, expected);
}
