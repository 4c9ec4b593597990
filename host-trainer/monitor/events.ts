// What the live page is sent. Its script imports these types.
import type { Point } from "../../shared/corner-map.js";
import type { ChoiceName } from "../../shared/paths.js";
import type { BallState, ModeName } from "../../shared/protocol.js";
import type { Settings } from "../../shared/settings.js";
import type { Show, ShowStep } from "../../shared/show.js";
import type { Waypoint } from "../../shared/waypoints.js";
import { learningWords, isLearning } from "../link/learning-words.js";
import type { Status } from "../link/telemetry.js";
import { timingWords } from "../link/timing-words.js";
import { ballWords, problemWords } from "../link/words.js";
import type { Preview } from "../procedures/preview-drawing.js";
import type { CameraView } from "./camera-view.js";
import type { RigFileView } from "./rig-file-view.js";

/**
 * One step, in SI units: time; x and its reference; y and its reference; the two commands; the two tilts; and the
 * distance from the path. `null` where there is none. While an arm is jogged, each arm's place follows, from −1 to 1.
 */
export type LiveRow = (number | null)[];

/** What the page can be kept from doing. `keep` is to store drawings and the show, and `perform` to play them. */
export type Ability =
  "edit" | "jog" | "setup" | "retrain" | "track" | "steer" | "webcam" | "diagnose" | "keep" | "perform";

/** The reply of `/show`. Its points are too many for an event. */
export interface VersionedShow extends Show {
  version: string;
}

/** The reply of `/drawing/preview`. `/drawing/keep` takes its `id`. */
export interface PreviewView extends Preview {
  id: string;
}

/** Gains that were tried, with their error in m unless they failed. */
export interface Trial {
  label: string;
  error?: number;
  verdict: string;
}

export interface Outcome {
  tone: "good" | "warning" | "bad";
  title: string;
  lines: string[];
  /** The report's address. */
  report?: string;
}

export type ResultKind = "setup" | "retrain" | "diagnose";

/** An outcome that outlasts its job. */
export interface ResultView extends Outcome {
  /** When it came, in ms since 1970. */
  at: number;
  trials: Trial[];
}

/** Something that takes a while, and how it ended. */
export interface JobView {
  /** `store` is for the waypoints, `drawings` for keeping or removing a drawing, and `show` for saving its steps. */
  kind: "setup" | "retrain" | "store" | "drawings" | "show" | "jog";
  running: boolean;
  /** From 0 to 1, if it is known. */
  share?: number;
  /** What has been begun so far. The last is under way. */
  steps: string[];
  /** What the user's hand is asked to do. */
  errand?: string;
  question?: { id: number; text: string; hint?: string; choices: string[] };
  trials: Trial[];
  outcome?: Outcome;
}

/** What changes seldom. */
export interface RigView extends RigFileView {
  /** The settings in use, if there are any. */
  settings?: Settings;
  /** Whether those are only on trial, until the rig is calibrated, and whether it has stored others. */
  draft: boolean;
  hasStored: boolean;
  waypoints?: Waypoint[];
  /** It changes with the rig's drawings and show, which `/show` gives. It is "none" if it has stored none, and missing until they are read. */
  showVersion?: string;
  /** What the path `list` plays, unless another program sent it. */
  list?: readonly ShowStep[];
  /** The `id` of the preview that was stored last. */
  keptPreview?: string;
  /** The axes that the stored gains steer. */
  steered: string[];
  /** Why the stored gains no longer fit the rig, if that is so. */
  misfit?: string;
  /** Only on the simulated rig. */
  hurries?: boolean;
  /** Why not, for each thing that cannot be done now. */
  reasons: Partial<Record<Ability, string>>;
  job?: JobView;
  /** What the user's hand has to do now, in a job or not. */
  prompt?: string;
  /** Those that are still true of the rig, the newest first. */
  results: Record<ResultKind, ResultView[]>;
  diagnosing: boolean;
}

/** What the live page is sent, several times a second. */
export interface LiveEvent extends Pick<
  Status,
  "course" | "inputs" | "firmware" | "outOfReach" | "activity" | "playing" | "showDamaged"
> {
  rows: LiveRow[];
  mode: ModeName;
  path: ChoiceName;
  ball: string;
  faulted: boolean;
  problem?: string;
  sight: BallState;
  pixel: Point;
  /** How far the rig is with learning by itself, while it does. */
  learning?: string;
  /** How many steps were late, if the loop runs on this computer. */
  lateSteps?: string;
  /** What this computer has found wrong with the sensor or the port. */
  trouble?: string;
  camera?: CameraView;
  /** The rig has not been heard for a while. */
  stale?: boolean;
  /** How many stops this monitor has seen. A request that names an older count starts nothing. */
  stopCount?: number;
  /** In a page's first event, and whenever it has changed. */
  rig?: RigView;
}

export function liveEvent(rows: LiveRow[], status: Status): LiveEvent {
  const { mode, path, ball, fault, pixel, course, inputs, firmware, learning, timing, trouble } = status;
  return {
    rows,
    mode,
    path,
    ball: ballWords(status),
    faulted: fault !== "none",
    problem: problemWords(status),
    sight: ball,
    pixel,
    course,
    inputs,
    firmware,
    trouble,
    outOfReach: status.outOfReach,
    activity: status.activity,
    playing: status.playing,
    showDamaged: status.showDamaged,
    lateSteps: timing?.steps ? timingWords(timing) : undefined,
    learning: learning && isLearning(status) ? learningWords(learning) : undefined,
  };
}
