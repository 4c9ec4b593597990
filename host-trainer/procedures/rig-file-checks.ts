import type { Settings } from "../../shared/settings.js";
import { pinProblem, pinProblemWords } from "../files/pins/advice.js";
import { BOARD_PINS } from "../files/pins/boards.js";
import { badRigFile } from "../files/rig-format.js";
import type { RigLink } from "../link/rig-link.js";

/** Throws, with the pins that would work, unless the board can use those in the rig file `name`. */
export function checkPins(board: string, settings: Settings, name: string): void {
  const rules = BOARD_PINS.get(board);
  const problem = rules && pinProblem(rules, settings);
  if (problem) throw badRigFile(name, pinProblemWords(rules, settings, problem));
}

/** Throws unless this rig's board and firmware can follow the rig file `name`. Nothing is sent to it. */
export async function checkRigFile(link: RigLink, settings: Settings, name: string): Promise<void> {
  checkPins((await link.status()).board, settings, name);
  link.checkParts(settings);
}
