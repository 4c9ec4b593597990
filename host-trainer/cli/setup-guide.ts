// What setup asks the user, and who answers.
import { CORNERS } from "../../shared/corner-map.js";
import type { Settings } from "../../shared/settings.js";
import { markPlaces, markWords, offersMarks } from "../procedures/setup/arms/mark-layout.js";
import { isSetupWarning, type SetupEvent, setupEventText } from "../procedures/setup/events.js";
import {
  cornerWords,
  type Guide,
  marksOffer,
  startWords,
  WHICH_CORNER,
  WHICH_HOUR,
  cornerHint,
  hourHint,
} from "../procedures/setup/guide.js";
import type { SimPort } from "../simulator/sim-port.js";
import { printNote } from "./output.js";
import type { Questions } from "./questions.js";

type Start = "yes" | "no" | "marks";

const inFullOrShort = (word: Start): [string, Start][] => [
  [word, word],
  [word[0], word],
];
const YES_OR_NO = [...inFullOrShort("yes"), ...inFullOrShort("no")];
const MARKS = inFullOrShort("marks");
const CORNER_KEY = CORNERS.map((corner, i) => `${i + 1} ${cornerWords(corner)}`).join(", ");
const CORNER_ANSWERS = new Map(CORNERS.map((corner, i) => [String(i + 1), corner]));
const HOUR_ANSWERS = new Map(Array.from({ length: 12 }, (_, i) => [String(i + 1), i + 1]));

export function eventLine(event: SetupEvent): string {
  return `${isSetupWarning(event) ? "warning: " : ""}${setupEventText(event)}`;
}

/** Marks take drawing, so they are offered before anything moves, unless the user has asked for them already. */
export async function askToStart(questions: Questions, settings: Settings, marks: boolean): Promise<Start> {
  const offered = offersMarks(settings) && !marks;
  if (offersMarks(settings))
    printNote(marks ? `First draw ${markWords(markPlaces(settings))}.` : marksOffer(settings));
  const question = `${startWords(settings)} Start? ${offered ? "[y/n, or m to start with marks]" : "[y/n]"}`;
  return questions.choose(question, new Map(offersMarks(settings) ? [...YES_OR_NO, ...MARKS] : YES_OR_NO));
}

/** The user answers. Nobody can see a simulated ball, so they are told where it lies. */
export function askingGuide(questions: Questions, sim?: SimPort): Guide {
  return {
    onEvent: (event) => printNote(eventLine(event)),
    askCorner() {
      if (sim) printNote(cornerHint(sim.cornerOfBall()));
      return questions.choose(`${WHICH_CORNER} ${CORNER_KEY}`, CORNER_ANSWERS);
    },
    askHour() {
      if (sim) printNote(hourHint(sim.hourOfBall()));
      return questions.choose(`${WHICH_HOUR} [1 to 12]`, HOUR_ANSWERS);
    },
    async confirm() {
      await questions.ask(`${sim ? "The simulator does that for you. " : ""}Press Enter when it is done.`);
    },
  };
}

/** The simulator answers, if there is one. Otherwise nobody does. */
export function silentGuide(sim?: SimPort): Guide {
  return {
    onEvent: (event) => printNote(eventLine(event)),
    askCorner: () => Promise.resolve(sim?.cornerOfBall()),
    ...(sim && { askHour: () => Promise.resolve(sim.hourOfBall()) }),
  };
}
