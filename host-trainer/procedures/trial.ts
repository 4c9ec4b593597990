import { encodeGains } from "../../shared/gains-blob.js";
import type { Gains } from "../../shared/gains.js";
import type { Tuning } from "../../shared/learning/feel.js";
import {
  canCompete,
  type LapScore,
  losesToOld,
  OLD_GAINS_CHANCES,
  roughnessBound,
} from "../../shared/learning/trials.js";
import type { Fault } from "../../shared/protocol.js";
import type { Settings } from "../../shared/settings.js";
import type { RigLink } from "../link/rig-link.js";
import type { Sample } from "../link/telemetry.js";
import { stepsOf } from "../report/result.js";
import { type CostWeights, leftPathWords, roughnessOf, type Run, scoreRun } from "../run.js";
import { putBallAway } from "./ball-keeping.js";
import { flashBlob } from "./flash.js";
import {
  cameraDelays,
  emptyRunOn,
  type FollowOptions,
  followPath,
  NEVER_ON_PATH_WORDS,
  NeverOnPath,
  OWN_FAULTS,
} from "./follow.js";
import type { RetrainListener } from "./retrain-events.js";
import { storedGains } from "./stored-gains.js";
import { centreBall, NoBall, OffCentre, stepsIn } from "./wait.js";

/** One lap of the figure eight, and its start. */
export const TRIAL = { path: "figure-eight", seconds: 11 } as const;

/** How a run did, as the search weighs it. */
export function lapScoreOf(run: Run, settings: Settings): LapScore {
  const { rmsError, cost } = scoreRun(run);
  return { error: rmsError, cost, roughness: roughnessOf(run) / roughnessBound(settings) };
}

/** A ball that is lost for this long has fallen, and is not just hidden for a moment. */
const FALLEN_SECONDS = 1;

/** As `followPath`, which only waits for a ball that falls off on the way to the path. That fails a trial. */
async function followOnTrial(
  link: RigLink,
  settings: Settings,
  gains: Gains,
  options: FollowOptions,
): Promise<Run> {
  let phase: "absent" | "approaching" | "on-path" = "absent";
  let [lostSteps, mostLostSteps] = [0, 0];
  function onSample(sample: Sample): void {
    options.onSample?.(sample);
    const { ball, onPath } = sample;
    lostSteps = ball === "lost" ? lostSteps + 1 : 0;
    // A ball that rolls off while the plate homes is not the gains' doing.
    if (sample.mode !== "track") phase = "absent";
    else if (onPath) phase = "on-path";
    else if (phase === "on-path" && ball === "lost") phase = "absent";
    else if (phase === "absent" && ball === "seen") phase = "approaching";
    if (phase === "approaching") mostLostSteps = Math.max(mostLostSteps, lostSteps);
  }
  const run = await followPath(link, settings, gains, { ...options, onSample });
  const fell = !settings["plate.rim"] && mostLostSteps > stepsIn(FALLEN_SECONDS, settings);
  return fell
    ? { ...emptyRunOn(settings, gains), failure: "The ball fell off on the way to the path." }
    : run;
}

/** What went wrong, if gains can cause this error. A stop, a lost line and a silent sensor are not their doing. */
function failureOf(error: unknown, settings: Settings): string | undefined {
  if (error instanceof NeverOnPath) return NEVER_ON_PATH_WORDS;
  if (error instanceof OffCentre) return "The ball did not come back to the middle.";
  // With no rim, the user has already been asked for the ball, and has not brought it.
  return error instanceof NoBall && settings["plate.rim"] ? leftPathWords(false) : undefined;
}

/**
 * Runs a trial of these gains, or of a controller on the host. Whatever they can cause ends it with a `failure`, and not with an error. If they have
 * thrown the ball over the rim, the user is asked to put it back.
 */
export async function onTrial(
  link: RigLink,
  settings: Settings,
  gains: Gains | undefined,
  trial: () => Promise<Run>,
): Promise<Run> {
  // A trip from before the trial must not be put down to these gains, and cleared.
  await link.checkHealth();
  const run = await trial().catch((error: unknown): Run => {
    const failure = failureOf(error, settings);
    if (failure === undefined) throw error;
    return { ...emptyRunOn(settings, gains), failure };
  });
  if (!run.failure || !settings["plate.rim"]) return run;
  const { ball, fault } = await link.status();
  if (ball === "lost" && fault === "none") {
    link.ask("place");
    await link.stoppingAfter(() => centreBall(link, settings, 0));
  }
  return run;
}

/** Follows a path with gains that are only in the rig's RAM, and goes back to the stored ones. */
export function tryGains(
  link: RigLink,
  settings: Settings,
  gains: Gains,
  options: FollowOptions,
): Promise<Run> {
  return onTrial(link, settings, gains, () =>
    link.trying(async () => {
      await link.tryOut("gains", encodeGains(gains));
      return followOnTrial(link, settings, gains, options);
    }),
  );
}

/** Clears a fault that what was on trial may have caused, and says whether there was one. Any other stays. */
export async function clearOwnFault(link: RigLink, own: readonly Fault[] = OWN_FAULTS): Promise<boolean> {
  const isOwn = own.includes((await link.status()).fault);
  if (isOwn) await link.clearFault();
  return isOwn;
}

/** The stored gains' trial. They get another chance after a failure, unless they have tripped the rig. */
async function tryOldGains(
  link: RigLink,
  settings: Settings,
  gains: Gains,
  options: FollowOptions,
): Promise<Run> {
  for (let chance = 1; ; chance++) {
    const run = await onTrial(link, settings, gains, () => followOnTrial(link, settings, gains, options));
    // Old gains that trip are no reason to leave the rig unable to start the new.
    if (!run.failure || (await clearOwnFault(link))) return run;
    // With no rim, `followPath` has already given a second chance to gains that dropped the ball on the path.
    if (chance === OLD_GAINS_CHANCES || (!settings["plate.rim"] && stepsOf(run) > 0)) return run;
  }
}

export interface TrialResult {
  /** Which gains the rig has now. */
  kept: "new" | "old";
  fresh: Run;
  /** Missing if the rig had no usable gains, or the new ones failed. */
  old?: Run;
}

export interface TrialOptions {
  /** What the new gains were learned for, which decides how they are judged. By default, the trial's cost. */
  tuning?: Tuning;
  /** What the rig remembered until now. By default, the same. */
  oldTuning?: Tuning;
  delays?: readonly number[];
  /** The new gains' run on the trial's path, if they have had one. */
  fresh?: Run;
  onEvent?: RetrainListener;
}

/**
 * Tries new gains and the stored ones on the same path, and stores the new ones unless they do worse.
 * Until then they are only in the rig's RAM, so an interrupted trial leaves the old ones.
 */
export async function trialGains(
  link: RigLink,
  settings: Settings,
  gains: Gains,
  cost: CostWeights,
  judging: TrialOptions = {},
): Promise<TrialResult> {
  const { tuning = { cost }, oldTuning, delays = cameraDelays(gains), fresh: known, onEvent } = judging;
  const options = { ...TRIAL, cost, delays };
  const fresh = known ?? (await tryGains(link, settings, gains, options));
  if (fresh.failure) return { kept: "old", fresh };

  const { blocked } = await link.status();
  const stored = blocked === "ok" || blocked === "no-waypoints" ? await link.read("gains") : undefined;
  const oldGains = stored && storedGains(stored);
  let old: Run | undefined;
  if (canCompete(oldGains)) {
    onEvent?.({ code: "stage", stage: "trying" });
    old = await tryOldGains(link, settings, oldGains, options);
    if (!old.failure && losesToOld(lapScoreOf(fresh, settings), lapScoreOf(old, settings), tuning, oldTuning))
      return { kept: "old", fresh, old };
  }
  onEvent?.({ code: "stage", stage: "storing" });
  await putBallAway(link, settings);
  await flashBlob(link, "gains", encodeGains(gains));
  return { kept: "new", fresh, old };
}
