import type { LearningOutcome, LearningStatus } from "../../shared/protocol.js";
import type { Settings } from "../../shared/settings.js";
import { action } from "../controls.js";
import { BallplateError, Interrupted, RigError, TrainingError } from "../errors.js";
import { isRefusal, LEARNING_REFUSAL_WORDS, type LearningRefusal } from "../link/learning-words.js";
import type { RigLink } from "../link/rig-link.js";
import type { Status } from "../link/telemetry.js";
import { describeFault } from "../link/words.js";
import { stopGently } from "./ball-keeping.js";
import { storedId } from "./stored-blobs.js";
import { noBallError } from "./wait.js";

/** Between two looks at the rig. The user is asked for a ball that has been off for several. */
const GLANCE_MS = 100;
const LOOKS_BEFORE_ASKING = 5;

/** The rig had its recording, and found no gains in it that it trusts. */
const UNTRUSTED: readonly LearningRefusal[] = ["ball-still", "unclear", "unstable", "trial-failed", "weak"];
const UNCHANGED = "The rig's gains are as they were.";

type LearningRig = Status & { learning: LearningStatus };

export interface LearnOptions {
  /** `joins` if the rig was already at it. */
  onStart: (joins: boolean) => void;
  onProgress: (learning: LearningStatus) => void;
}

export interface LearnedOnRig {
  outcome: Extract<LearningOutcome, "stored" | "old-better">;
  /** The IDs of the gains that the rig has now, and of those that a rollback would bring back. */
  gains: string | null;
  previousGains: string | null;
  /** For how long this host watched. */
  seconds: number;
}

/** Throws unless the firmware can learn by itself. */
export function withLearning(status: Status): LearningRig {
  const { learning, firmware } = status;
  if (learning) return { ...status, learning };
  throw new RigError(
    `The rig's firmware, ${firmware}, is too old to learn by itself. ${action("firmware")}, which keeps what ` +
      `is stored, or to learn on this computer ${action("retrain")}.`,
    { code: "old-firmware" },
  );
}

/** Follows the learning to its end. With no rim, it tells the user when to place the ball and when to take it. */
async function watch(link: RigLink, settings: Settings, { onProgress }: LearnOptions): Promise<LearningRig> {
  let ballless = 0;
  let askedToRemove = false;
  for (;;) {
    const status = withLearning(await link.statusAfter(GLANCE_MS));
    const { mode, ball, learning } = status;
    if (learning.stage === "none") return status;
    onProgress(learning);
    if (learning.stage === "storing") {
      if (!askedToRemove) link.ask("remove");
      askedToRemove = true;
    } else if (!settings["plate.rim"]) {
      ballless = mode !== "homing" && ball === "lost" ? ballless + 1 : 0;
      if (ballless === LOOKS_BEFORE_ASKING) link.ask("place");
    }
  }
}

/** Learning holds no lease, so it has to be told to stop. It may have stored its gains a moment before. */
async function stopEarly(link: RigLink, error: unknown): Promise<LearningRig> {
  try {
    await link.stop();
  } catch (silence) {
    if (!(silence instanceof RigError)) throw silence;
    throw silence.add(
      "If the rig has power, it goes on learning and then tracks, until its button is pressed. " +
        `To see how that ended, ${action("status")}.`,
    );
  }
  if (!(error instanceof Interrupted)) throw error;
  const status = withLearning(await link.status());
  if (status.learning.outcome !== "stopped") return status;
  throw error.add(`The motors are off. ${UNCHANGED}`);
}

function refusalError(
  outcome: LearningRefusal,
  { fault, ball, lookAlike }: Status,
  settings: Settings,
): BallplateError {
  let words = LEARNING_REFUSAL_WORDS[outcome];
  if (outcome === "fault" && fault !== "none") words = describeFault(fault);
  if (outcome === "no-ball")
    words = `The rig gave up learning. ${noBallError({ ball, lookAlike }, settings).text}`;
  const kind = UNTRUSTED.includes(outcome) ? TrainingError : RigError;
  return new kind(`${words} ${UNCHANGED}`, { details: { outcome } });
}

function restartError({ fault }: Status, gainsChanged: boolean): RigError {
  const cure = fault === "none" ? "Check its power supply, and try again." : describeFault(fault);
  const gains = gainsChanged ? "It had already stored its new gains, whole." : UNCHANGED;
  return new RigError(`The rig restarted while it was learning. ${cure} ${gains}`);
}

/**
 * Has the rig learn by itself, or joins it if it is already at it, and waits for the end. The motors are then off.
 * Throws, with the cause and the cure, unless the rig has stored new gains or found its old ones better.
 */
export async function learnOnRig(
  link: RigLink,
  settings: Settings,
  options: LearnOptions,
): Promise<LearnedOnRig> {
  const before = storedId(await link.read("gains"));
  const joins = withLearning(await link.checkHealth()).learning.stage !== "none";
  if (!joins) await stopGently(link, settings);
  const start = link.now();
  if (!joins) await link.learn();
  options.onStart(joins);
  const status = await watch(link, settings, options).catch((error: unknown) => stopEarly(link, error));
  const seconds = Math.round((link.now() - start) / 1000);
  const { outcome } = status.learning;
  if (outcome === "stored" || outcome === "old-better") options.onProgress(status.learning);

  // The rig has gone on to track, as it does with no host. With no rim, only the old gains still have the ball.
  await (outcome === "old-better" ? stopGently(link, settings) : link.stop());
  if (isRefusal(outcome)) throw refusalError(outcome, status, settings);
  const gains = storedId(await link.read("gains"));
  if (outcome === "none") throw restartError(status, gains !== before);
  return { outcome, gains, previousGains: storedId(await link.read("gains", "previous")), seconds };
}
