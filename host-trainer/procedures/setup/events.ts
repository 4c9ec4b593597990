// What setup tells as it goes. Events are plain data, and a front end picks those to show by their code.
import type { Point } from "../../../shared/corner-map.js";
import type { Settings } from "../../../shared/settings.js";
import { action } from "../../controls.js";
import { markName } from "../../link/hand-requests.js";
import { eventText, type TuningEvent } from "../retrain-events.js";
import { markWords } from "./arms/mark-layout.js";

type Sensor = Settings["sensor.kind"];

/** The events that have no data. */
const SENTENCES = {
  "nudging-motors": "Nudging each motor, and watching the encoders.",
  "finding-stops": "Finding the plate's stops.",
  "visiting-corners": "Rolling the ball into each corner.",
  "finding-level": "Balancing the ball, to find level.",
  "testing-belts": "Shaking the plate, and listening for a belt that rings.",
  "measuring-edges": "Rolling the ball along the rim, to measure the corners and the lens.",
  "lens-unsupported": `This firmware cannot undo a lens. ${action("firmware")} for that.`,
  "starting-again": "The ball would not stay in the middle, so setup starts again and measures each servo.",
  rescaling: "The sensor's numbers are far from pixels in size, so setup starts again and scales them.",
  "lifting-arms": "Lifting the arms from rest. A stepper that is reversed buzzes at first.",
  "homing-steppers": "Finding the steppers' zero.",
  "finding-rim": "Moving each arm, and rolling the ball round the rim.",
  "rim-not-found": "The ball did not show the whole rim, so setup goes by the marks alone.",
  "measuring-arms": "Balancing the ball, to measure each arm and find level.",
  "measuring-arms-again": "The ball did not follow that measurement well, so the arms are measured again.",
  "measuring-rim": "Rolling the ball slowly along the rim, to measure the plate.",
  "rim-not-measured": "The rim was not measured, so setup goes by the marks alone.",
  "rim-set-aside": "The rim does not agree with the marks, so setup goes by the marks alone.",
  "rim-misplaced":
    "The rim is not where the marks and the rig file put it. Check that the plate's size in the rig file is " +
    "how far the ball's centre can go, and that the marks are measured from the middle.",
};

/** Why a map from the rim alone may not be true. */
const RIM_DOUBTS = {
  oblique:
    "The camera seems to look at the plate from one side, and a round rim shows only roughly where its middle is.",
  close:
    "The camera seems to be close to the plate, and a round rim does not show its lens, so setup has guessed that.",
  bowed:
    "The touch panel shows the rim's straight edges as bowed, and its corners do not tell how uneven it is within.",
  unseen: "The ball did not follow the rim on its slow lap, so the plate is only roughly measured.",
};
export type RimDoubt = keyof typeof RIM_DOUBTS;

/** A mark's place is in m from the middle. Steppers count from 1. */
export type SetupEvent =
  | { code: keyof typeof SENTENCES }
  | { code: "checking-sensor"; sensor: Sensor }
  | { code: "learning-arms"; rim: boolean }
  | { code: "finding-direction"; stepper: number }
  | { code: "measuring-marks"; places: Point[] }
  | { code: "mark-repeated" | "mark-left-out"; place: Point }
  | { code: "rough-map"; doubt: RimDoubt }
  | { code: "sway"; sensor: Sensor; hertz: number }
  | TuningEvent;

const WARNINGS: readonly SetupEvent["code"][] = [
  "rim-misplaced",
  "mark-left-out",
  "rough-map",
  "sway",
  "tuning-unsupported",
];

/** A warning is about the result, and should outlast the progress. */
export function isSetupWarning({ code }: SetupEvent): boolean {
  return WARNINGS.includes(code);
}

/** The cause and its cure. */
export function swayWords(sensor: Sensor, hertz: number): string {
  const when = `at about ${hertz.toFixed(1)} Hz when the plate moves`;
  return sensor === "touch"
    ? `The frame wobbles ${when}. Brace it, and stand it on a firm table.`
    : `The camera sways ${when}. Stiffen its mount and the rig's frame.`;
}

/** An event in sentences, with its controls marked. */
export function setupEventText(event: SetupEvent): string {
  switch (event.code) {
    case "checking-sensor":
      return `Checking the ${event.sensor === "touch" ? "touch panel" : "camera"}.`;
    case "learning-arms":
      return `Learning what each arm does to the ball.${event.rim ? "" : " It may roll off the first few times: catch it, and put it back."}`;
    case "finding-direction":
      return `Finding which way stepper ${event.stepper} lifts. If it is reversed, it buzzes for a moment.`;
    case "measuring-marks":
      return `Measuring the plate at ${markWords(event.places)}.`;
    case "mark-repeated":
      return `The ball did not seem to be on ${markName(event.place)}. Lift it off, and check that mark.`;
    case "mark-left-out":
      return (
        `Setup left out ${markName(event.place)}, which twice disagreed with the others. ` +
        `Measure where it is drawn, and ${action("setup")} again if that is wrong.`
      );
    case "rough-map":
      return (
        `${RIM_DOUBTS[event.doubt]} The ball may then be several mm from where the rig sees it. ` +
        `To correct that, ${action("setup-marks")}.`
      );
    case "sway":
      return `${swayWords(event.sensor, event.hertz)} Until then, the ball will follow its path less closely.`;
    case "tuning-unsupported":
    case "tuning-changed":
    case "tuning-dropped":
      return eventText(event);
    default:
      return SENTENCES[event.code];
  }
}
