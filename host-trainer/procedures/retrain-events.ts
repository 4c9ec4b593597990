// What a retraining tells as it goes. Events are plain data, and a front end picks those to show by their code.
import { type Feel, hardnessOf, type Tuning } from "../../shared/learning/feel.js";
import { action, option } from "../controls.js";
import { millimetres } from "../quantities.js";
import type { StiffnessTrial } from "../run.js";

export type RetrainStage = "recording" | "learning" | "trying" | "storing";

export type RetrainEvent =
  /** Learning and trying take turns. */
  | { code: "stage"; stage: RetrainStage }
  /** Once a second of a recording. `share` runs from 0 to 1, and starts again with a longer log. */
  | { code: "recorded"; share: number }
  /** The folder had files of the same names. */
  | { code: "kept-earlier"; text: string }
  | { code: "training-on"; log: string }
  /** The rig remembers this tuning, or only that `part` of its cost. */
  | { code: "using-remembered"; tuning: Tuning; part?: "Q" | "R" }
  /** The trials begin. With no `feel`, they are of the user's own cost. */
  | { code: "searching"; feel?: Feel }
  /** It has an `rmsError`, in m, or else a `failure`. */
  | ({ code: "trial"; rmsError?: number; failure?: string } & Omit<StiffnessTrial, "run">)
  | { code: "longer-log"; seconds: number }
  /** The firmware cannot run the full law. */
  | { code: "plain-gains-only" }
  /** One of the learner's own. */
  | { code: "warning"; text: string }
  | { code: "feel-not-reached"; wanted: Feel; reached: Feel }
  /** The firmware cannot store a tuning. One from a retraining `held` for it; one from a rig file is left out. */
  | { code: "tuning-unsupported"; tuning: Tuning; held: boolean }
  | { code: "tuning-not-stored"; tuning: Tuning; reason: string }
  /** A rig file names another tuning than the rig has. */
  | { code: "tuning-changed"; from: Tuning; to: Tuning }
  /** A rig file has other motors than those that the rig's cost is for. */
  | { code: "tuning-dropped"; tuning: Tuning };

/** What a rig file can do to the tuning that a rig remembers. */
export type TuningEvent = Extract<RetrainEvent, { code: `tuning-${"unsupported" | "changed" | "dropped"}` }>;

export type RetrainListener = (event: RetrainEvent) => void;

const WARNINGS: readonly RetrainEvent["code"][] = [
  "warning",
  "feel-not-reached",
  "tuning-unsupported",
  "tuning-not-stored",
];

const STAGE_WORDS: Record<RetrainStage, string> = {
  recording: "Recording",
  learning: "Working out gains",
  trying: "Trying gains on the rig",
  storing: "Storing the gains",
};

/** Such as "the soft feel", or "your own cost" with its weights. */
export function tuningWords({ feel, cost }: Tuning): string {
  return cost ? `your own cost (${option("Q", cost.Q.join())} ${option("R", cost.R)})` : `the ${feel} feel`;
}

export function isWarning({ code }: RetrainEvent): boolean {
  return WARNINGS.includes(code);
}

/** An event in words, with its controls marked. A stage and a share get a label, with no full stop. */
export function eventText(event: RetrainEvent): string {
  const words = wordsOf(event);
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** For a plain stream of lines, in which a warning must say that it is one. */
export function eventLine(event: RetrainEvent): string {
  return isWarning(event) ? `warning: ${wordsOf(event)}` : wordsOf(event);
}

function wordsOf(event: RetrainEvent): string {
  switch (event.code) {
    case "stage":
      return STAGE_WORDS[event.stage];
    case "recorded":
      return `Recorded ${Math.round(100 * event.share)}%`;
    case "kept-earlier":
      return event.text;
    case "training-on":
      return `Training on ${event.log}.`;
    case "using-remembered":
      return event.part
        ? `Using ${tuningWords(event.tuning)}, of which the rig remembers ${option(event.part)}.`
        : `Using ${tuningWords(event.tuning)}, which the rig remembers. ${option("feel", "normal")} goes back to the default.`;
    case "searching":
      if (!event.feel) return "Trying the gains on a figure eight.";
      return hardnessOf(event.feel) < 0
        ? "Trying ever stiffer gains, to find the normal feel, and then softer ones."
        : "Trying ever stiffer gains.";
    case "trial": {
      const { stiffness, path, failure, rmsError = 0, verdict } = event;
      const result = failure ?? `${millimetres(rmsError)} RMS as the sensor sees it, ${verdict}.`;
      return `Stiffness ${stiffness} ${path === "corners" ? "in" : "on"} the ${path}: ${result}`;
    }
    case "longer-log":
      return `This log gives no gains that pass, so the rig records a longer one, of ${event.seconds} s.`;
    case "plain-gains-only":
      return `This rig's firmware runs only the plain gains. For the full law, which tracks closer, ${action("firmware")}.`;
    case "warning":
      return event.text;
    case "feel-not-reached": {
      const why =
        hardnessOf(event.wanted) < 0
          ? "softer gains were refused or failed their trials"
          : "no stiffer gains were both safe and closer";
      return `the ${event.wanted} feel cannot be had on this rig: ${why}. The new gains have the ${event.reached} feel.`;
    }
    case "tuning-unsupported": {
      const fate = event.held ? "held for this run only" : "is left out";
      return `this rig's firmware cannot store ${tuningWords(event.tuning)}, so it ${fate}. To have it remembered, ${action("firmware")}.`;
    }
    case "tuning-not-stored":
      return `the rig may not remember ${tuningWords(event.tuning)}. ${event.reason}`;
    case "tuning-changed":
      return `The rig file changes ${tuningWords(event.from)} to ${tuningWords(event.to)}, from the next time that the rig learns.`;
    case "tuning-dropped":
      return `These motors take another kind of command, so ${tuningWords(event.tuning)} gives way to the normal feel.`;
  }
}
