import type { Corner, Point } from "../../shared/corner-map.js";
import type { Gains } from "../../shared/gains.js";
import type { PathName } from "../../shared/paths.js";
import type { Settings } from "../../shared/settings.js";
import type { Controls } from "../controls.js";
import type { PresetName } from "../files/rig-presets.js";
import type { Training } from "../learning/train.js";
import type { RigLink } from "../link/rig-link.js";
import type { TimeLimit } from "../procedures/drive.js";
import type { Relearned } from "../procedures/relearn.js";
import type * as Procedure from "../procedures/retrain.js";
import type { TuningOptions } from "../procedures/tuning.js";
import type { Run } from "../run.js";
import type { SimPort } from "../simulator/sim-port.js";

/** Progress, a warning, or with the code `hand` something that the user must do at the rig. Its data comes with it. */
export interface RigEvent {
  code: string;
  message: string;
  warning: boolean;
  [data: string]: unknown;
}

export interface CallOptions {
  /** Ends the call, which is then rejected with the code `interrupted`. */
  signal?: AbortSignal;
  /** In place of the one that the rig was opened with. */
  onEvent?: (event: RigEvent) => void;
}

export interface SetUpOptions extends CallOptions {
  /** Ask nothing, and take the sensor's picture for the view from the front. */
  yes?: boolean;
  /** The rig file's path. By default it is `rig.yaml`. */
  rigFile?: string;
  /** In place of a rig file. */
  preset?: PresetName;
  /** Also calibrate from marks that the ball is held on. */
  marks?: boolean;
  /** Seen from the front: the corner that the ball lies in, or on a round plate its hour, with 12 at the back. */
  askCorner?: () => Promise<Corner | undefined>;
  askHour?: () => Promise<number | undefined>;
  /** Resolves once the user has done what the last `hand` event asked. */
  confirm?: () => Promise<void>;
}

export interface RetrainOptions extends CallOptions, TuningOptions {
  /** How long to record. */
  seconds?: number;
  /** A folder for the log, the gains and the report. Without it, no file is written. */
  out?: string;
}

/** A built-in path, the rig's show, or the name of one of its drawings. */
export type PathChoice = PathName | "show" | (string & {});

export interface PathOptions {
  /** By default, the rig's last path. `drive` takes only a built-in one. */
  path?: PathChoice;
  /** In place of a path, in m. */
  target?: Point;
  /** In percent of the path's own. */
  size?: number;
  speed?: number;
  /** How long to follow it. */
  seconds?: number;
  /** A simulated rig first starts afresh with this seed for its noise, so the run can be repeated. A real one ignores it. */
  seed?: number;
}

export interface MeasureOptions extends CallOptions, PathOptions {
  /** Tried, and not stored. */
  gains?: Gains;
}

export interface DriveOptions extends CallOptions, PathOptions {
  /** How long one call of the controller may take. A real rig never waits for more than half a second. */
  timeoutMs?: number;
}

export interface RunResult {
  /** The distance from ball to path as the sensor sees it, in m. */
  rmsError: number;
  maxError: number;
  /** How much the command changes from step to step on the rougher axis, RMS. */
  roughness: number;
  /** On the path. */
  seconds: number;
  /** Why the run ended early. The errors are then only those up to there. */
  failure?: string;
  run: Run;
}

export interface RetrainResult {
  kept: "new" | "old";
  /** The new gains, whichever were kept. */
  gains: Gains;
  training: Training;
  /** Their trial on a figure eight, and that of the old ones. */
  new: RunResult;
  old?: RunResult;
}

export interface RigFacts {
  /** The control step, in s. */
  dt: number;
  /** The largest command that the rig passes on. */
  commandLimit: number;
  commandUnit: "rad" | "A";
  /** In m: how far the ball can go from the middle. */
  halfWidths: Point;
  /** How far out a target may lie, as a share of that. */
  reach: number;
  simulated: boolean;
}

/** What a `Rig` is handed by the platform that it runs on. */
export interface RigHost {
  sim?: SimPort;
  controls?: Controls;
  onEvent?: (event: RigEvent) => void;
  /** The settings for a setup, and their name in a message. */
  describe(options: SetUpOptions, stored: Settings | undefined): { given: Settings; name: string };
  retrain(
    link: RigLink,
    options: Omit<Procedure.RetrainOptions, "tasks">,
    folder?: string,
  ): Promise<Relearned>;
  /** Resolves once a tracker that the rig needs has begun. With `sighted`, the program has given sightings of its own. */
  awaitCamera?(settings: Settings, signal: AbortSignal | undefined, sighted: boolean): Promise<unknown>;
  timeLimit?: TimeLimit;
  close(): Promise<void>;
}
