import type { Corner } from "../../../shared/corner-map.js";
import type { Settings } from "../../../shared/settings.js";
import { markPlaces, markWords } from "./arms/mark-layout.js";
import type { SetupEvent } from "./events.js";

export const WHICH_CORNER = "Seen from where you stand, which corner is the ball in?";
export const WHICH_HOUR = "Seen from where you stand, at what o'clock is the ball? 12 is the back.";

/** Such as "front left". */
export const cornerWords = (corner: string): string => corner.replace(/[A-Z]/, " $&").toLowerCase();

/** Nobody can see a simulated ball, so the user is told where it lies. */
export const cornerHint = (corner: string): string =>
  `The simulated ball lies in the ${cornerWords(corner)} corner.`;
export const hourHint = (hour: number): string => `The simulated ball lies at ${hour} o'clock.`;

/** What marks are good for on a plate with a rim, and which to draw. */
export function marksOffer(settings: Settings): string {
  const unseen =
    settings["sensor.kind"] === "touch"
      ? "how uneven the touch panel is"
      : "how a slanted view or a wide lens bends the picture";
  return `The rim alone may not show ${unseen}. For positions that are true to the millimetre, draw ${markWords(markPlaces(settings))}. You then hold the ball on each.`;
}

/** What the user must know before setup starts. */
export function startWords(settings: Settings): string {
  const rests = settings["motors.kind"] === "stepper" ? " It must lie on its rests now." : "";
  const ball = settings["plate.rim"]
    ? `Put the ball on ${rests ? "the plate" : "it"}`
    : "Leave the ball off until you are asked for it";
  const marks = settings["plate.rim"] ? "" : `First draw ${markWords(markPlaces(settings))}. `;
  return `${marks}The plate will move.${rests} ${ball}, and keep hands and cables clear.`;
}

/** The user's side of setup. With no answers, the sensor's picture is taken for the view from the front. */
export interface Guide {
  onEvent?: (event: SetupEvent) => void;
  /** Which corner the ball lies in. */
  askCorner: () => Promise<Corner | undefined>;
  /** Where the ball lies on a round plate, from 1 to 12 o'clock, with 12 at the back. */
  askHour?: () => Promise<number | undefined>;
  /** Waits until the user says that they have done what was last asked. Without it, setup goes by the ball alone. */
  confirm?: () => Promise<void>;
  /** Calibrate from marks even though there is a rim. */
  marks?: boolean;
}

/** Keeps the rig busy, a step at a time, until the user has answered. */
export async function untilAnswered<Answer>(
  question: Promise<Answer>,
  step: () => Promise<unknown>,
): Promise<Answer> {
  const waiting = Symbol();
  for (;;) {
    const answer = await Promise.race([question, Promise.resolve(waiting)]);
    if (answer !== waiting) return answer;
    await step();
  }
}
