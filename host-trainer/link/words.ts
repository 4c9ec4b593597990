import type { Activity, BallState, Fault, Result } from "../../shared/protocol.js";
import { action, ifOffered } from "../controls.js";
import { type ErrorCode, RigError, TrainingError } from "../errors.js";
import { isLearning } from "./learning-words.js";
import type { Status } from "./telemetry.js";

/** Why the rig refuses, and the way out. */
export const REFUSAL_WORDS: Record<Exclude<Result, "ok">, string> = {
  "no-settings": `The rig has no settings yet. ${action("init")}, then ${action("setup")}.`,
  "corrupt-settings": `The rig's stored settings are damaged. ${action("setup")}, or restore a backup.`,
  "bad-pins":
    "The board cannot use one of the pins in the settings. Check the rig file's pins against docs/reference/hardware.md, " +
    `then ${action("setup")}.`,
  "not-calibrated": `The rig is not calibrated. ${action("setup")}.`,
  "no-gains": `The rig has no gains yet. ${action("retrain")}${ifOffered(`, or ${action("learn")}`)}.`,
  "corrupt-gains": `The rig's stored gains are damaged. ${action("retrain")}${ifOffered(`, or ${action("flash")}`)}.`,
  "wrong-step": `The gains were learned for another control step than the rig's loop.stepMs. ${action("retrain")}.`,
  "wrong-actuator": `The gains were learned for another kind of motor. ${action("retrain")}.`,
  "no-waypoints": `The rig has no waypoints. Give it a drawing first${ifOffered(`: ${action("run", "FILE.csv")}`)}.`,
  "no-show": `The rig has no show yet. To give it one, ${action("store-show")}.`,
  "no-joystick": `No joystick is wired. Set panel.joystickXPin and panel.joystickYPin, then ${action("setup")}.`,
  faulted: `The rig has a fault.${ifOffered(` ${action("status")} to see it.`)} Once it is mended, ${action("clear")}.`,
  "stop-pressed":
    "The emergency stop is still open. Release it, or set panel.stopPin to none if there is no such switch.",
  busy: `The rig's motors are on. ${action("stop")} first.`,
  "bad-blob": `The rig could not read what was sent, and kept what it had. ${action("firmware")}.`,
  "storage-failed":
    "The rig could not write its flash memory, and kept what it had. Restart it and try again.",
  "bad-request": `The rig did not understand the request. ${action("firmware")}.`,
  "wrong-version": `The rig speaks another version of the link protocol. ${action("firmware")}.`,
};

/** The rig answered, and said no. */
export class Refusal extends RigError {
  constructor(result: Exclude<Result, "ok">) {
    super(REFUSAL_WORDS[result], { code: result });
  }
}

export const SHOW_DAMAGED_WORDS =
  "The rig's stored drawings and show are damaged, so it cannot play them. " +
  `Store them again${ifOffered(`: ${action("flash", "FILE")} with a backup or a show file`)}.` +
  ifOffered(` To do without them, ${action("clear-show")}.`);

/** For a rig that was asked for its show, and has no steps. */
export function noShowError({ showDamaged }: Pick<Status, "showDamaged">): RigError {
  return showDamaged ? new RigError(SHOW_DAMAGED_WORDS, { code: "no-show" }) : new Refusal("no-show");
}

/** `otherwise` is another way out. */
export function oldFirmwareError(feature: string, otherwise?: string): RigError {
  const cure = `${action("firmware")}${otherwise ? `, or ${otherwise}` : ""}`;
  return new RigError(`The rig's firmware is too old for ${feature}. ${cure}.`, { code: "old-firmware" });
}

export const FAULT_WORDS: Record<Exclude<Fault, "none">, { cause: string; cure: string }> = {
  "emergency-stop": {
    cause: "the emergency stop was opened.",
    cure: "Release it, or check its wire. With no such switch, set panel.stopPin to none.",
  },
  angle: {
    cause: "the plate tilted beyond limits.angle.",
    cure: `Choose a gentler path, or ${action("retrain")}. After any rewiring, ${action("setup")}.`,
  },
  rate: {
    cause: "the plate turned faster than limits.rate.",
    cure: `Check that the motor's coupling is tight. After any rewiring, ${action("setup")}.`,
  },
  "no-response": {
    cause: "the plate did not answer its motor.",
    cure: "Check the motor's power, an encoder's cable, and that nothing holds the plate or the ball. With servos or steppers, the sensor may also have frozen, or show a look-alike of the ball.",
  },
  homing: {
    cause: "homing did not find the two stops, or a stepper's switch, where they were.",
    cure: `Clear the plate's way, and check any switch's wire. If the stops have moved, ${action("setup")}.`,
  },
  "lost-steps": {
    cause: "a stepper has lost steps, and the plate is far from where it should be.",
    cure: "Clear the arms' way, raise the drivers' current, or lower steppers.speed and steppers.acceleration.",
  },
  "no-contact": {
    cause: "the program or board behind its port stopped answering.",
    cure: "Check its cable and its power.",
  },
  deadline: {
    cause: "the control loop ran later than limits.lateMs.",
    cure: "Use a release build, or a longer loop.stepMs.",
  },
  "non-finite": {
    cause: "a command was not a finite number.",
    cure: `${action("setup")}, then ${action("retrain")}.`,
  },
  exception: {
    cause: "the firmware hit an error of its own.",
    cure: `Before you switch the rig off, ${action("backup")}, and send its bug-report.txt with a report.`,
  },
  watchdog: {
    cause: "the firmware hung, and the watchdog restarted it.",
    cure: `If it returns, ${action("backup")}, and send its bug-report.txt with a report.`,
  },
};

const BALL_WORDS: Record<BallState, string> = {
  seen: "in view",
  coasting: "in view, with frames missing",
  lost: "not in view",
  silent: "unknown: the sensor is silent",
};

export const LOOK_ALIKE_WORDS =
  "The sensor shows something that cannot be the ball: it leapt to its place, or lies off the plate. That is likely a " +
  "look-alike, such as a lamp, a glint, or a finger on a panel. Remove or cover it. If it is the ball, roll it a little.";

export function ballWords({ ball, lookAlike }: Pick<Status, "ball" | "lookAlike">): string {
  return lookAlike ? "not in view: the sensor shows a look-alike" : BALL_WORDS[ball];
}

const ACTIVITY_WORDS: Record<Exclude<Activity, "none">, string> = {
  approaching: "bringing the ball to the path",
  following: "following the path",
  gliding: "gliding to the next path",
  resting: "resting",
  visitor: "letting a visitor steer with the joystick",
  waiting: "waiting for the ball",
  held: "waiting for someone to let go of the ball",
};

/** What a rig that tracks is busy with, such as "resting, in step 4 of the show". Older firmware does not say. */
export function activityWords({
  activity,
  playing,
  path,
}: Pick<Status, "activity" | "playing" | "path">): string | undefined {
  if (!activity) return undefined;
  if (!playing) return ACTIVITY_WORDS[activity];
  const step = `step ${playing.step + 1} of ${path === "show" ? "the show" : "its list"}`;
  if (activity === "gliding") return `gliding to ${step}`;
  if (activity === "following") return `playing ${step}, with ${playing.secondsLeft} s left`;
  return `${ACTIVITY_WORDS[activity]}, in ${step}${activity === "resting" ? `, with ${playing.secondsLeft} s left` : ""}`;
}

export function describeFault(fault: Exclude<Fault, "none">): string {
  const { cause, cure } = FAULT_WORDS[fault];
  return `The rig stopped because ${cause} ${cure} Then ${action("clear")}.`;
}

export function faultError(fault: Exclude<Fault, "none">): RigError {
  return new RigError(describeFault(fault), { code: "faulted", details: { fault } });
}

/** The rig can only guess at the cause of these. */
const GUESSED: readonly ErrorCode[] = ["no-ball", "no-sensor", "bad-pins", "storage-failed"];

/** An error of the rig's, with the cause that this computer has found, if it has found one. */
export function withTrouble(error: unknown, trouble: string | undefined): unknown {
  if (!trouble || !(error instanceof RigError || error instanceof TrainingError)) return error;
  const { code, details, text } = error;
  if (text.includes(trouble)) return error;
  if (details?.fault === "no-contact") return new RigError(`The rig stopped. ${trouble}`, { code, details });
  if (!GUESSED.includes(code)) return error.add(trouble);
  return new RigError(trouble, { code: code === "no-ball" ? "no-sensor" : code, details });
}

/** What keeps the rig from tracking, and the way out, if anything does. A rig that learns is seeing to its gains. */
export function problemWords({
  fault,
  blocked,
  learning,
  lookAlike,
  trouble,
}: Pick<Status, "fault" | "blocked" | "learning" | "lookAlike" | "trouble">): string | undefined {
  if (fault === "no-contact" && trouble) return `The rig stopped. ${trouble} Then ${action("clear")}.`;
  if (fault !== "none") return describeFault(fault);
  if (trouble) return trouble;
  if (lookAlike) return LOOK_ALIKE_WORDS;
  if (isLearning({ learning }) && blocked !== "no-waypoints") return undefined;
  return blocked === "ok" ? undefined : REFUSAL_WORDS[blocked];
}
