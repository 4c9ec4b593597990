// Several controllers on the same paths of one rig, scored alike. Nothing is stored on the rig.
import { AXES, fullGainsOf, type Gains } from "../../shared/gains.js";
import { sensorDelayOf } from "../../shared/learning/timing.js";
import type { PathName } from "../../shared/paths.js";
import type { Settings } from "../../shared/settings.js";
import { encodeWaypoints, type Waypoint } from "../../shared/waypoints.js";
import { cameraDelays } from "../camera-delay.js";
import { type RecordedRun, rigWords } from "../diagnosis/run-file.js";
import { BallplateError, type ErrorCode } from "../errors.js";
import type { RigLink } from "../link/rig-link.js";
import type { Sample } from "../link/telemetry.js";
import { keepingBall } from "../procedures/ball-keeping.js";
import { drive, type UserController } from "../procedures/drive.js";
import { emptyRunOn, type FollowOptions } from "../procedures/follow.js";
import { unlessDamaged } from "../procedures/stored-blobs.js";
import { storedGains } from "../procedures/stored-gains.js";
import { onTrial, tryGains } from "../procedures/trial.js";
import { statusWithFramePeriod } from "../procedures/wait.js";
import type { Run } from "../run.js";

const OWN_ERRORS: readonly ErrorCode[] = [
  "faulted",
  "controller-threw",
  "controller-hung",
  "controller-output",
];

/** A controller with a fresh state. */
export interface Started {
  controller: UserController;
  close?: () => void;
}

/** Gains run in the rig's own loop. Any other controller runs on this computer, and is started anew for each path. */
export type Contender = { name: string } & (
  { gains: Gains } | { gains?: undefined; start: () => Promise<Started> }
);

export interface RacePath {
  name: string;
  course: PathName | readonly Waypoint[];
}

/** One contender's run on one path. */
export interface Heat {
  contender: string;
  path: string;
  run: Run;
}

export interface RaceOptions {
  contenders: readonly Contender[];
  paths: readonly RacePath[];
  seconds: number;
  /** How late the sensor is along x and y, in s. */
  delays: readonly number[];
  /** Only a simulated rig has this. It gives each run the same start and the same noise, and clears a trip. */
  restart?: () => void;
  onStart(contender: string, path: string): void;
  onHeat(heat: Heat, recorded: RecordedRun): void;
}

/**
 * How late the sensor is taken to be, for all alike: as a full law has measured it, the rig's own before a contender's,
 * or else as the settings say.
 */
export async function sensorDelays(
  link: RigLink,
  settings: Settings,
  contenders: readonly Contender[],
): Promise<number[]> {
  const known = [
    unlessDamaged(await link.read("gains"), storedGains),
    ...contenders.map(({ gains }) => gains),
  ];
  const measured = known.find((gains) => gains && AXES.every((axis) => fullGainsOf(gains, axis)));
  const { seconds } = sensorDelayOf(settings, (await statusWithFramePeriod(link, settings)).framePeriodMs);
  return measured ? cameraDelays(measured) : [seconds, seconds];
}

async function steer(
  link: RigLink,
  settings: Settings,
  starting: Promise<Started>,
  options: FollowOptions,
): Promise<Run> {
  try {
    const { controller } = await link.waitFor(starting);
    return await onTrial(link, settings, undefined, () => drive(link, settings, controller, options));
  } finally {
    void starting.then(({ close }) => close?.(), String);
  }
}

/** A trip or a broken program is the contender's failure. Any other trouble is thrown. */
async function follow(
  link: RigLink,
  settings: Settings,
  contender: Contender,
  options: FollowOptions,
): Promise<Run> {
  try {
    return await (contender.gains
      ? tryGains(link, settings, contender.gains, options)
      : steer(link, settings, contender.start(), options));
  } catch (error) {
    if (!(error instanceof BallplateError && OWN_ERRORS.includes(error.code))) throw error;
    return { ...emptyRunOn(settings), failure: error.text };
  }
}

/** Runs every contender on each path in turn. On a real rig, a trip latches and so ends the race. */
export async function race(link: RigLink, settings: Settings, options: RaceOptions): Promise<void> {
  const { contenders, paths, seconds, delays, restart } = options;
  const rig = rigWords(await link.checkHealth());

  async function runHeat(contender: Contender, { name, course }: RacePath): Promise<void> {
    options.onStart(contender.name, name);
    restart?.();
    const samples: Sample[] = [];
    function onSample(sample: Sample): void {
      if (sample.mode === "track") samples.push(sample);
    }
    const on = (path: PathName): Promise<Run> =>
      follow(link, settings, contender, { path, seconds, delays, onSample });
    // A rig takes waypoints only with its motors off, so with no rim the ball is taken off after each such run.
    const run = await (typeof course === "string"
      ? on(course)
      : link.trying(async () => {
          await link.tryOut("waypoints", encodeWaypoints(course));
          return keepingBall(link, settings, () => on("waypoints"));
        }));
    const recorded = { samples, settings, gains: contender.gains, path: name, rig, failure: run.failure };
    options.onHeat({ contender: contender.name, path: name, run }, recorded);
    if (!restart) await link.checkHealth();
    else if ((await link.status()).fault !== "none") restart();
  }

  async function runHeats(path: RacePath): Promise<void> {
    for (const contender of contenders) await runHeat(contender, path);
  }

  await link.rehearsing(async () => {
    for (const path of paths)
      await (typeof path.course === "string"
        ? keepingBall(link, settings, () => runHeats(path))
        : runHeats(path));
  });
}
