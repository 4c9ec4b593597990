import { AXES, type Gains } from "../../shared/gains.js";
import { Outline } from "../../shared/outline.js";
import type { Fault } from "../../shared/protocol.js";
import type { Settings } from "../../shared/settings.js";
import { AT_RIM } from "../../shared/thresholds.js";
import { action } from "../controls.js";
import { aligner, cameraDelays } from "../camera-delay.js";
import { RigError } from "../errors.js";
import type { Course, RigLink } from "../link/rig-link.js";
import type { Sample, Scale } from "../link/telemetry.js";
import { describeFault, LOOK_ALIKE_WORDS } from "../link/words.js";
import { addStep, type CostWeights, emptyRun, emptyTrace, leftPathWords, type Run } from "../run.js";
import { stepsIn, waitUntil } from "./wait.js";

export { cameraDelays };

/** How long homing and the way to the path may take. */
const APPROACH_LIMIT_SECONDS = 45;
const FALLING_SECONDS = 1;

const NO_COST = { Q: [0, 0, 0, 0], R: 0 };

/** The faults that gains can cause. Any other trouble says nothing about them. */
export const OWN_FAULTS: readonly Fault[] = ["angle", "rate"];

export const NEVER_ON_PATH_WORDS = "The ball never came to the path.";

/** The rig tracks and sees the ball, but does not bring it to the path. */
export class NeverOnPath extends RigError {}

/**
 * Starts a path, and waits until the ball has been brought to it. If it never is, the motors go off. `onSample` is given
 * every sample on the way.
 */
export async function reachPath(
  link: RigLink,
  settings: Settings,
  path: Course,
  standalone: boolean,
  { onSample, scale }: Pick<FollowOptions, "onSample" | "scale"> = {},
): Promise<void> {
  const arrived = (sample: Sample): boolean => {
    onSample?.(sample);
    return sample.onPath;
  };
  await link.stoppingOnError(async () => {
    await link.track(path, standalone, scale);
    if (await waitUntil(link, settings, arrived, { seconds: 0, limit: APPROACH_LIMIT_SECONDS })) return;
    throw new NeverOnPath(
      `${NEVER_ON_PATH_WORDS} If the sensor loses it, check that by moving the ball over the whole ` +
        `plate. A camera may need more light. If the plate swings hard, ${action("retrain")}.`,
      { code: "never-on-path" },
    );
  });
}

export interface FollowOptions {
  path: Course;
  scale?: Scale;
  seconds: number;
  /** Without one, the run has errors and no cost. */
  cost?: CostWeights;
  /** How late the camera is along x and y, in s. By default, as the gains' full law has it. */
  delays?: readonly number[];
  /** Is given every sample, those on the way to the path too. */
  onSample?: (sample: Sample) => void;
  /** Is awaited at each step on the path, and says whether to go on. */
  steer?: (sample: Sample) => Promise<boolean>;
}

/** With no gains, it has both axes. */
export function emptyRunOn(settings: Settings, gains?: Gains): Run {
  const dt = settings["loop.stepMs"] / 1000;
  return gains ? emptyRun(gains) : { dt, axes: { x: emptyTrace(), y: emptyTrace() } };
}

async function whyOffPath(link: RigLink, seen: boolean): Promise<string> {
  const { lookAlike, activity } = await link.status();
  if (activity === "visitor")
    return "The joystick took the ball off the path. Leave it alone while the error is measured.";
  return !seen && lookAlike ? LOOK_ALIKE_WORDS : leftPathWords(seen);
}

async function followOnce(
  link: RigLink,
  settings: Settings,
  gains: Gains | undefined,
  options: FollowOptions,
): Promise<Run> {
  const { cost = NO_COST, steer } = options;
  const run = emptyRunOn(settings, gains);
  const outline = new Outline(settings);
  const aligners = (options.delays ?? (gains ? cameraDelays(gains) : [0, 0])).map((delay) =>
    aligner(delay / run.dt),
  );
  try {
    await reachPath(link, settings, options.path, false, options);
    for (let left = stepsIn(options.seconds, settings), grace = 0; left > 0; left--) {
      const sample = await link.nextActiveSample();
      options.onSample?.(sample);
      const seen = sample.ball === "seen";
      // After a rest with the motors off, the ball has to be caught again.
      if (!sample.onPath && sample.playing?.activity === "resting")
        grace = stepsIn(APPROACH_LIMIT_SECONDS, settings);
      if (!sample.onPath && grace-- > 0) continue;
      if (!sample.onPath) return { ...run, failure: await whyOffPath(link, seen) };
      grace = 0;
      const axes = sample.axes.map((step, i) => aligners[i](step, seen));
      addStep(run, cost, (i) => axes[i]);
      const [x, y] = AXES.map((axis, i) => (run.axes[axis] ? axes[i].position : 0));
      if (seen && outline.outward(x, y) > AT_RIM)
        return { ...run, failure: `The ball reached the ${outline.rim ? "rim" : "edge"}.` };
      if (steer && !(await steer(sample))) break;
    }
    return run;
  } catch (error) {
    if (!(error instanceof RigError)) throw error;
    const { fault } = await link.status();
    if (fault !== "none" && OWN_FAULTS.includes(fault)) return { ...run, failure: describeFault(fault) };
    throw error;
  }
}

/** Whether the ball goes, or has gone, from the plate within `FALLING_SECONDS`. */
async function ballFalls(link: RigLink, settings: Settings): Promise<boolean> {
  const gone = await waitUntil(link, settings, ({ ball }) => ball === "lost", {
    seconds: 0,
    limit: FALLING_SECONDS,
  });
  return gone !== undefined;
}

/**
 * Follows a path with the gains in use, and turns the motors off. The run holds what the rig measured.
 * It ends early, with a `failure`, at the rim, on a lost ball or on a fault. A ball may be knocked off a plate with no
 * rim, so there the first fall only starts the run again. With no `gains`, `steer` moves the motors.
 */
export function followPath(
  link: RigLink,
  settings: Settings,
  gains: Gains | undefined,
  options: FollowOptions,
): Promise<Run> {
  return link.stoppingAfter(async () => {
    const run = await followOnce(link, settings, gains, options);
    const again = run.failure && gains && !settings["plate.rim"] && (await ballFalls(link, settings));
    return again ? followOnce(link, settings, gains, options) : run;
  });
}
