import { applies, armsOf, type BoardKind, sensorKind, speaksLines } from "../../shared/parts.js";
import { SETTING_KEYS, type Settings } from "../../shared/settings.js";
import { action } from "../controls.js";
import { RigError } from "../errors.js";
import { pinProblem, pinProblemWords } from "../files/pins/advice.js";
import { BOARD_PINS } from "../files/pins/boards.js";
import {
  areAlike,
  BOARD_WORDS,
  boardKindOf,
  boardProblem,
  boardSpeaksLines,
  defaultsFor,
  onBoard,
} from "../files/rig-boards.js";
import { BadRigFile } from "../files/rig-format.js";
import type { RigLink } from "../link/rig-link.js";

/** Throws, with the pins that would work, unless the board can use those in the rig file `name`. */
function checkPins(board: string, settings: Settings, name: string): void {
  const rules = BOARD_PINS.get(board);
  const problem = rules && pinProblem(rules, settings);
  if (problem) throw new BadRigFile(name, pinProblemWords(rules, settings, problem));
}

/** A rig file's settings for the board of that name in a status. Throws unless that board can follow them. */
export function settingsOn(board: string, given: Settings, name: string): Settings {
  const kind = boardKindOf(board);
  const problem = boardProblem(given, kind);
  if (problem) throw new BadRigFile(name, problem);
  // Guessed pulses could bind a real linkage.
  if (speaksLines(given) && !boardSpeaksLines(kind) && board !== "simulated") {
    throw new BadRigFile(
      name,
      `it is for ${BOARD_WORDS[given["board.kind"]]}, so it lacks the pins and the motors' travel that ` +
        `${BOARD_WORDS[kind]} needs. Set board.kind to ${kind}, and add those as a new rig file shows them`,
    );
  }
  const settings = onBoard(given, kind);
  checkPins(board, settings, name);
  return settings;
}

/** Throws, with what must be done again, unless the file's calibration can hold on that kind of board. */
export function checkCalibrationMoves(given: Settings, to: BoardKind, name: string): void {
  const from = given["board.kind"];
  if (given["calibration.stage"] !== "done" || areAlike(from, to)) return;
  const sameParts = sensorKind(given) === "host" && given["motors.kind"] === "servo";
  if (sameParts && !boardSpeaksLines(from) && !boardSpeaksLines(to)) return;
  const travel = boardSpeaksLines(to)
    ? "have the places −1 and 1 send each servo its servos.minPulse and servos.maxPulse"
    : "give each servo's motors.pwmPin, and as its servos.minPulse and servos.maxPulse the pulses that −1 and 1 stood for";
  const keep = ` To keep it with the same servos and camera, set board.kind to ${to} in that file, and ${travel}.`;
  throw new RigError(
    `The calibration in ${name} was made with ${BOARD_WORDS[from]}, and does not hold with ${BOARD_WORDS[to]}. ` +
      `${action("init")} for this board, copy the plate's size and the limits into the new file, ${action("setup")}, ` +
      `and then ${action("retrain")}.${sameParts ? keep : ""} Nothing was stored.`,
    { code: "mismatch" },
  );
}

/** What the user should know when a file's settings had to change for the rig's board. */
function notesOnMove(given: Settings, settings: Settings, name: string): string[] {
  const [from, to] = [given["board.kind"], settings["board.kind"]];
  const usual = [defaultsFor(given["motors.kind"], from), defaultsFor(given["motors.kind"], "pico")];
  const unused = SETTING_KEYS.filter(
    (key) =>
      !applies(key, settings) &&
      given[key] !== settings[key] &&
      usual.every((file) => file[key] !== given[key]),
  ).filter((key) => key !== "board.kind");
  const notes =
    unused.length > 0 ? [`With ${BOARD_WORDS[to]}, these are not used: ${unused.join(", ")}.`] : [];
  const rules = BOARD_PINS.get(to);
  if (areAlike(from, to) || speaksLines(given) || !rules) return notes;
  const pins = armsOf(settings).map((arm) => rules.pinName(settings[`motors.pwmPin${arm}`]));
  notes.push(`${name} is for ${BOARD_WORDS[from]}. On this board, its servos must be on ${pins.join(", ")}.`);
  if (settings["calibration.stage"] !== "done") return notes;
  const clock = [from, to].includes("pca9685")
    ? ` A PCA9685's pulses can be 8% off, so first ${action("setup", name)}.`
    : "";
  notes.push(
    `The servos' delay differs on this board, so ${action("retrain")} for the closest tracking.${clock}`,
  );
  if (to === "pico")
    notes.push(
      "The camera is still on this computer. To run with none, see docs/no-pc.md, under Moving to a Pico.",
    );
  return notes;
}

/** As `settingsOn`, for this rig's board and firmware. Nothing is sent to it. `say` is told what had to change. */
export async function fitRigFile(
  link: RigLink,
  given: Settings,
  name: string,
  say: (note: string) => void,
): Promise<Settings> {
  const settings = settingsOn((await link.status()).board, given, name);
  link.checkParts(settings);
  notesOnMove(given, settings, name).forEach((note) => say(note));
  return settings;
}
