// The vocabulary of the host link (docs/protocol.md). A word goes over the wire as its place in its list,
// so add new words at the end only.

/** The same as the package's, which a test holds it to. */
export const FIRMWARE_VERSION = Object.freeze([0, 9, 0]);

export const REQUESTS = Object.freeze([
  "status",
  "start",
  "stop",
  "clear",
  "tilt",
  "stream",
  "write",
  "commit",
  "read",
  "revert",
  "arms",
  "learn",
  "aim",
  "fault",
  "command",
  "page",
  "list",
] as const);
export type Request = (typeof REQUESTS)[number];

/** A reply's type is its request's plus this. */
export const REPLY = 0x80;
export const SAMPLE = 0x40;
/** From a camera on the host: f32 column and row, or nothing for no ball. It is not answered, and renews no lease. */
export const SIGHTING = 0x3f;

/** A request's answer: done, or why not. */
export const RESULTS = Object.freeze([
  "ok",
  "no-settings",
  "bad-pins",
  "not-calibrated",
  "no-gains",
  "corrupt-gains",
  "wrong-step",
  "wrong-actuator",
  "no-waypoints",
  "no-joystick",
  "faulted",
  "stop-pressed",
  "busy",
  "bad-blob",
  "storage-failed",
  "bad-request",
  "wrong-version",
  "corrupt-settings",
  "no-show",
] as const);
export type Result = (typeof RESULTS)[number];

export const MODES = Object.freeze([
  "idle",
  "fault",
  "nudge",
  "homing",
  "manual",
  "excite",
  "track",
  "arms",
] as const);
export type ModeName = (typeof MODES)[number];

export const FAULTS = Object.freeze([
  "none",
  "emergency-stop",
  "angle",
  "rate",
  "no-response",
  "homing",
  "deadline",
  "non-finite",
  "exception",
  "watchdog",
  "lost-steps",
  "no-contact",
] as const);
export type Fault = (typeof FAULTS)[number];

/** How far the rig is with learning by itself. In `storing`, a plate with no rim waits for its ball to be taken. */
export const LEARNING_STAGES = Object.freeze([
  "none",
  "centring",
  "shaking",
  "solving",
  "trying",
  "storing",
] as const);
export type LearningStage = (typeof LEARNING_STAGES)[number];

/** How that last ended. Only `stored` changes the gains. docs/reference/running.md says what each means. */
export const LEARNING_OUTCOMES = Object.freeze([
  "none",
  "stored",
  "old-better",
  "no-ball",
  "ball-still",
  "off-centre",
  "unclear",
  "unstable",
  "trial-failed",
  "storage-failed",
  "weak",
  "fault",
  "stopped",
] as const);
export type LearningOutcome = (typeof LEARNING_OUTCOMES)[number];

export interface LearningStatus {
  stage: LearningStage;
  /** In whole percent. */
  progress: number;
  outcome: LearningOutcome;
}

/** `coasting`: a few frames are missing, and the position is a prediction. `silent`: no frames come. */
export const BALL_STATES = Object.freeze(["seen", "coasting", "lost", "silent"] as const);
export type BallState = (typeof BALL_STATES)[number];

/**
 * What tracking is busy with. It is `waiting` for a ball that is out of sight, and for one that is `held`. `gliding` is
 * from one path of a show to the next, and a `visitor` steers by the joystick.
 */
export const ACTIVITIES = Object.freeze([
  "none",
  "approaching",
  "following",
  "gliding",
  "resting",
  "visitor",
  "waiting",
  "held",
] as const);
export type Activity = (typeof ACTIVITIES)[number];

/** In s: how long tracking carries on with no ball. That is half a second, and the frames that it takes to find it again. */
export const BLIND_SPELL = 0.75;

/** In place of a path's number: tracking follows the target of `aim` requests. */
export const TARGET = 255;
/** In place of a `start`'s 1 for leased: the path is only a trial's, and the chosen one stays. */
export const REHEARSAL = 2;
/** Like `REHEARSAL`, and on the path the motors get the host's `command` requests in place of the gains' own. */
export const DRIVEN = 3;
/** A driven rig turns its motors off when no command has come for this long on the path. */
export const COMMAND_TIMEOUT_MS = 500;
/** The least and the most that a path's size or speed may be, in percent. */
export const PERCENTS = Object.freeze({ least: 20, most: 200 });
/** The bits of a status's flags. */
export const FLAGS = Object.freeze({
  aiming: 1,
  button: 2,
  stop: 4,
  joystick: 8,
  lookAlike: 16,
  showDamaged: 32,
});
/** A nudge's full strength, in the parts that its argument counts. */
export const NUDGE_PARTS = 63;

/** An `arms` request gives places as whole numbers of this. */
export const PLACE_UNIT = 1 / 32000;
/** In place of a sighting's age in ms, when there is no ball or no recent word of it. */
export const NO_SIGHTING = 255;

/** In place of the step of a show, when none plays. */
export const NO_STEP = 255;

/** A touch panel's readings run from 0 to this, and so are about as fine as a small camera's pixels. */
export const PANEL_SPAN = 300;

/** A leased mode, the sample stream and blobs on trial end when no frame has come from the host for this long. */
export const LEASE_MS = 1000;
/** The most blob bytes in a `read` reply or a `write`: short frames get through a noisy line. */
export const CHUNK = 32;
export const BOARD_NAME_LENGTH = 12;
/** The most characters that the rig keeps of an exception. */
export const ERROR_TEXT_LENGTH = 320;
