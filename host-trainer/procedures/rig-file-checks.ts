import { picoPinProblem, pinProblemWords } from "../../shared/pico-pins.js";
import type { Settings } from "../../shared/settings.js";
import { InputError } from "../errors.js";
import type { RigLink } from "../link/rig-link.js";

/** The simulated board stands in for a Pico. The Linux board's pins are only numbers. */
const PICO_BOARDS = ["pico", "pico2", "simulated"];

/** Throws, with the pins that would work, unless the board can use those in the rig file `name`. */
export function checkPins(board: string, settings: Settings, name: string): void {
  const problem = PICO_BOARDS.includes(board) ? picoPinProblem(settings) : undefined;
  if (problem)
    throw new InputError(`Cannot use the rig file ${name}: ${pinProblemWords(settings, problem)}.`);
}

/** Throws unless this rig's board and firmware can follow the rig file `name`. Nothing is sent to it. */
export async function checkRigFile(link: RigLink, settings: Settings, name: string): Promise<void> {
  checkPins((await link.status()).board, settings, name);
  link.checkParts(settings);
}
