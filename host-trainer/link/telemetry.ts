import type { Point } from "../../shared/corner-map.js";
import { type ChoiceName, CHOICES } from "../../shared/paths.js";
import {
  ACTIVITIES,
  type Activity,
  BALL_STATES,
  type BallState,
  BOARD_NAME_LENGTH,
  type Fault,
  FAULTS,
  FLAGS,
  LEARNING_OUTCOMES,
  LEARNING_STAGES,
  type LearningStatus,
  type ModeName,
  MODES,
  NO_SIGHTING,
  NO_STEP,
  type Result,
  RESULTS,
} from "../../shared/protocol.js";
import { action } from "../controls.js";
import { RigError } from "../errors.js";
import type { AxisStep } from "../run.js";
import type { HostFindings } from "./transport.js";

// The layouts are in docs/protocol.md, and firmware/link/telemetry.ts writes them.

export interface Status extends HostFindings {
  mode: ModeName;
  fault: Fault;
  /** Why tracking cannot start, or "ok". */
  blocked: Result;
  /** What the button starts. */
  path: ChoiceName;
  ball: BallState;
  /** Set if the ball is lost because the sensor shows something else in its place. */
  lookAlike?: true;
  missedSteps: number;
  /** Where the camera last saw the ball. */
  pixel: Point;
  /** Between the stops of x and y, in rad; 0 until homed. */
  spans: Point;
  firmware: string;
  board: string;
  /** Missing if the firmware cannot learn by itself. */
  learning?: LearningStatus;
  /** Missing before firmware 0.5.0, and with no usable settings. */
  course?: Scale & { target?: Point };
  inputs?: Inputs;
  /** The time from one of the sensor's frames to the next. Missing before firmware 0.8.0. */
  framePeriodMs?: number;
  /** What tracking is busy with. Missing while the rig does not track, and before firmware 0.9.0. */
  activity?: Exclude<Activity, "none">;
  /** While a show or a list plays: its step, from 0, and the whole seconds that are left of that. */
  playing?: { step: number; secondsLeft: number };
  /** Set if the stored show cannot be read. */
  showDamaged?: true;
}

/** What has gone wrong since the rig started, cleared or not. */
export interface History {
  /** With the mode that it ended, unless the rig restarted. */
  lastFault?: { fault: Exclude<Fault, "none">; mode?: ModeName };
  /** The last exception: what the firmware was doing, and the functions that it was in, innermost first. */
  lastError?: { task: string; message: string; stack: string[] };
}

/** A path's size and speed, in percent of its own. */
export interface Scale {
  size: number;
  speed: number;
}

export interface Inputs {
  buttonDown: boolean;
  stopOpen: boolean;
  /** A bit for each stepper's switch that is closed. */
  switches: number;
  /** From −1 to 1, if one is wired. */
  joystick?: Point;
}

export interface Sample {
  /** Counts control steps, modulo 2¹⁶. */
  sequence: number;
  mode: ModeName;
  ball: BallState;
  /** Tracking, and past the way from the ball to the path's start. */
  onPath: boolean;
  /** x and y. */
  axes: readonly AxisStep[];
  /** While a show or a list plays. */
  playing?: { activity: Activity; step: number };
  /** In arms mode. */
  raw?: RawStep;
}

/** What the sensor and the arms' switches say, before any calibration. */
export interface RawStep {
  /** Where the sensor last showed the ball, and how many s before this step. Missing if it shows none. */
  sighting?: { pixel: Point; age: number };
  /** The number of the `arms` request that this step applied. */
  request: number;
  /** A bit for each closed switch. */
  switches: number;
}

export const motorsAreOn = ({ mode }: Pick<Status, "mode">): boolean => mode !== "idle" && mode !== "fault";

/** The control steps from one sample to a later one. */
export function stepsBetween(earlier: Sample, later: Sample): number {
  return (later.sequence - earlier.sequence) & 0xffff;
}

const view = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const f32 = (bytes: Uint8Array, at: number): number => view(bytes).getFloat32(at, true);
const u16 = (bytes: Uint8Array, at: number): number => view(bytes).getUint16(at, true);
const text = (bytes: Uint8Array): string => String.fromCharCode(...bytes);

function expect(payload: Uint8Array, length: number): void {
  if (payload.length < length)
    throw new RigError(`The rig sent a frame that is too short. ${action("firmware")}.`);
}

/** The word at this place of a protocol's list. */
export function word<Word>(words: readonly Word[], index: number): Word {
  if (index < words.length) return words[index];
  throw new RigError("The rig's firmware is newer than this program. Update ballplate.", {
    code: "wrong-version",
  });
}

export function parseStatus(payload: Uint8Array): Status {
  expect(payload, 26 + BOARD_NAME_LENGTH);
  return {
    mode: word(MODES, payload[0]),
    fault: word(FAULTS, payload[1]),
    blocked: word(RESULTS, payload[2]),
    path: word(CHOICES, payload[3]),
    ball: word(BALL_STATES, payload[4]),
    missedSteps: u16(payload, 5),
    pixel: [f32(payload, 7), f32(payload, 11)],
    spans: [f32(payload, 15), f32(payload, 19)],
    firmware: payload.subarray(23, 26).join("."),
    board: text(payload.subarray(26, 26 + BOARD_NAME_LENGTH)).replace(/[^ -~]/g, ""),
    ...(payload.length >= 41 && { learning: parseLearning(payload.subarray(38)) }),
    ...(payload.length >= 55 && parseControls(payload.subarray(41))),
    ...(payload.length >= 56 && { framePeriodMs: payload[55] }),
    ...(payload.length >= 61 && parsePlay(payload.subarray(56))),
  };
}

function parsePlay(fields: Uint8Array): Pick<Status, "path" | "activity" | "playing"> {
  const activity = word(ACTIVITIES, fields[1]);
  return {
    path: word(CHOICES, fields[0]),
    ...(activity !== "none" && { activity }),
    ...(fields[2] !== NO_STEP && { playing: { step: fields[2], secondsLeft: u16(fields, 3) } }),
  };
}

function parseControls(fields: Uint8Array): Pick<Status, "course" | "inputs" | "lookAlike" | "showDamaged"> {
  const [flags, switches, size, speed] = fields;
  const target: Point = [f32(fields, 4), f32(fields, 8)];
  const joystick: Point = [fields[12] / 127.5 - 1, fields[13] / 127.5 - 1];
  return {
    course: { size, speed, ...((flags & FLAGS.aiming) !== 0 && { target }) },
    ...((flags & FLAGS.lookAlike) !== 0 && { lookAlike: true }),
    ...((flags & FLAGS.showDamaged) !== 0 && { showDamaged: true }),
    inputs: {
      buttonDown: (flags & FLAGS.button) !== 0,
      stopOpen: (flags & FLAGS.stop) !== 0,
      switches,
      ...((flags & FLAGS.joystick) !== 0 && { joystick }),
    },
  };
}

function parseLearning([stage, progress, outcome]: Uint8Array): LearningStatus {
  return { stage: word(LEARNING_STAGES, stage), progress, outcome: word(LEARNING_OUTCOMES, outcome) };
}

/** From the replies to `fault` requests, in order. */
export function parseHistory(replies: readonly Uint8Array[]): History {
  expect(replies[0], 4);
  const fault = word(FAULTS, replies[0][0]);
  const mode = word(MODES, replies[0][1]);
  const error = replies.map((reply) => text(reply.subarray(4)).replace(/[^\n -~]/g, "?")).join("");
  const [task, message = "", ...stack] = error.split("\n");
  return {
    ...(fault !== "none" && { lastFault: { fault, ...(mode !== "fault" && { mode }) } }),
    ...(error !== "" && { lastError: { task, message, stack } }),
  };
}

function parseRawStep(fields: Uint8Array): RawStep {
  const pixel: Point = [f32(fields, 0), f32(fields, 4)];
  const sighting = fields[8] === NO_SIGHTING ? undefined : { pixel, age: fields[8] / 1000 };
  return { sighting, request: fields[9], switches: fields[10] };
}

export function parseSample(payload: Uint8Array): Sample {
  expect(payload, 52);
  return {
    sequence: u16(payload, 0),
    mode: word(MODES, payload[2]),
    ball: word(BALL_STATES, payload[3] & 0x7f),
    onPath: payload[3] >= 0x80,
    axes: [4, 28].map((at) => {
      const [position, velocity, angle, rate, command, reference] = [0, 1, 2, 3, 4, 5].map((i) =>
        f32(payload, at + 4 * i),
      );
      return { position, velocity, angle, rate, command, reference };
    }),
    ...(MODES[payload[2]] !== "arms" &&
      payload.length >= 54 && { playing: { activity: word(ACTIVITIES, payload[52]), step: payload[53] } }),
    ...(MODES[payload[2]] === "arms" && payload.length >= 63 && { raw: parseRawStep(payload.subarray(52)) }),
  };
}
