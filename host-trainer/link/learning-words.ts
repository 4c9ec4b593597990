import type { LearningOutcome, LearningStage, LearningStatus } from "../../shared/protocol.js";
import { action } from "../controls.js";

/** The ways in which learning ends with no gains to track with. */
export type LearningRefusal = Exclude<LearningOutcome, "none" | "stored" | "old-better">;

const STAGE_WORDS: Record<Exclude<LearningStage, "none">, string> = {
  centring: "bringing the ball to the middle",
  shaking: "shaking the ball",
  solving: "working out the gains",
  trying: "trying gains on a lap",
  storing: "waiting for the ball to be taken off",
};

const ENDING_WORDS: Record<Exclude<LearningOutcome, "none">, string> = {
  stored: "stored new gains",
  "old-better": "the old gains did better",
  "no-ball": "no ball",
  "ball-still": "the ball did not move",
  "off-centre": "the ball was far from the middle",
  unclear: "the recording was unclear",
  unstable: "no gains were steady",
  "trial-failed": "the trials failed",
  "storage-failed": "the gains could not be stored",
  weak: "the arms move the ball too little",
  fault: "a fault",
  stopped: "stopped",
};

/** Why the rig stored nothing, and the way out. */
export const LEARNING_REFUSAL_WORDS: Record<LearningRefusal, string> = {
  "no-ball":
    "The rig gave up learning because it saw no ball. Put the ball on the plate, and check that the sensor shows " +
    "it wherever it rolls.",
  "ball-still":
    "The rig gave up learning because the ball did not move when the plate shook it. Check that nothing holds the " +
    "ball, that each motor has power, and that a camera's picture has not frozen.",
  "off-centre":
    "The rig gave up learning because it could not keep the ball near the middle. Check that the ball rolls freely " +
    `and that each motor moves the plate, then ${action("setup")}.`,
  unclear:
    "The rig learned nothing, because its recording does not show well enough what moves the ball. Check that each " +
    `motor moves the plate with no slack, and that the sensor sees the ball steadily. To find out more, ${action("retrain")}.`,
  unstable:
    "The rig learned nothing, because even the softest gains might set the ball swinging. Look for a slow camera or " +
    `slack in the joints, or ${action("retrain")}, which has more ways to learn.`,
  "trial-failed":
    "The rig dropped its new gains, because none of them kept the ball on the trial lap. Keep your hands clear and " +
    `try again, or ${action("retrain")}, which has more ways to learn.`,
  "storage-failed": "The rig learned, but could not write its flash memory. Restart it and try again.",
  weak:
    "The rig learned nothing, because its arms move the ball less, or less evenly, than they did in setup. Check that " +
    `every arm moves. After a change of linkage, ${action("setup")}.`,
  fault: "A fault ended the learning. Mend its cause, and try again.",
  stopped:
    "The learning was stopped before its end, by the rig's button or by a command. Start it again, and let it finish.",
};

export function isLearning({ learning }: { learning?: LearningStatus }): boolean {
  return learning !== undefined && learning.stage !== "none";
}

export function isRefusal(outcome: LearningOutcome): outcome is LearningRefusal {
  return outcome in LEARNING_REFUSAL_WORDS;
}

/** In a few words: how far the rig is with learning by itself, or how that ended. */
export function learningWords({ stage, progress, outcome }: LearningStatus): string {
  if (stage !== "none") return `${progress}%, ${STAGE_WORDS[stage]}`;
  if (outcome === "none") return "none since the rig started";
  return `${isRefusal(outcome) ? `ended at ${progress}%` : "done"}: ${ENDING_WORDS[outcome]}`;
}
