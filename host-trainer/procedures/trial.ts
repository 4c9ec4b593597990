import { encodeGains } from "../../shared/gains-blob.js";
import { type Gains, steeredAxes } from "../../shared/gains.js";
import { type Feel, hardnessOf, losesTo, type Tuning } from "../../shared/learning/feel.js";
import { HARMLESS, type LapScore, roughnessBound } from "../../shared/learning/stiffness.js";
import type { Fault } from "../../shared/protocol.js";
import type { Settings } from "../../shared/settings.js";
import type { RigLink } from "../link/rig-link.js";
import { type CostWeights, emptyRun, leftPathWords, roughnessOf, type Run, scoreRun } from "../run.js";
import { putBallAway } from "./ball-keeping.js";
import { flashBlob } from "./flash.js";
import {
  cameraDelays,
  type FollowOptions,
  followPath,
  NEVER_ON_PATH_WORDS,
  NeverOnPath,
  OWN_FAULTS,
} from "./follow.js";
import type { RetrainListener } from "./retrain-events.js";
import { storedGains } from "./stored-gains.js";
import { centreBall, NoBall, OffCentre } from "./wait.js";

/** One lap of the figure eight, and its start. */
export const TRIAL = { path: "figure-eight", seconds: 11 } as const;

/** How a run did, as the search weighs it. */
export function lapScoreOf(run: Run, settings: Settings): LapScore {
  return { error: scoreRun(run).rmsError, roughness: roughnessOf(run) / roughnessBound(settings) };
}

/** What went wrong, if gains can cause this error. A stop, a lost line and a silent sensor are not their doing. */
function failureOf(error: unknown, settings: Settings): string | undefined {
  if (error instanceof NeverOnPath) return NEVER_ON_PATH_WORDS;
  if (error instanceof OffCentre) return "The ball did not come back to the middle.";
  // With no rim, the user has already been asked for the ball, and has not brought it.
  return error instanceof NoBall && settings["plate.rim"] ? leftPathWords(false) : undefined;
}

/**
 * Runs a trial of these gains. Whatever they can cause ends it with a `failure`, and not with an error. If they have
 * thrown the ball over the rim, the user is asked to put it back.
 */
async function onTrial(
  link: RigLink,
  settings: Settings,
  gains: Gains,
  trial: () => Promise<Run>,
): Promise<Run> {
  // A trip from before the trial must not be put down to these gains, and cleared.
  await link.checkHealth();
  const run = await trial().catch((error: unknown): Run => {
    const failure = failureOf(error, settings);
    if (failure === undefined) throw error;
    return { ...emptyRun(gains), failure };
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
      return followPath(link, settings, gains, options);
    }),
  );
}

/** Clears a fault that what was on trial may have caused, and says whether there was one. Any other stays. */
export async function clearOwnFault(link: RigLink, own: readonly Fault[] = OWN_FAULTS): Promise<boolean> {
  const isOwn = own.includes((await link.status()).fault);
  if (isOwn) await link.clearFault();
  return isOwn;
}

/** The old gains may be stiffer than a new feel wants, or softer, so a change of feel is not theirs to undo. */
function doesWorse(fresh: Run, old: Run, settings: Settings, options: TrialOptions): boolean {
  const { measure = "cost", feel = "normal", oldTuning = { feel } } = options;
  if (measure === "cost") return scoreRun(fresh).cost > scoreRun(old).cost;
  const hardness = hardnessOf(feel);
  const change = oldTuning.cost ? -1 : hardness - hardnessOf(oldTuning.feel);
  if (change < 0) return false;
  const [lap, oldLap] = [fresh, old].map((run) => lapScoreOf(run, settings));
  return losesTo(change > 0 ? { ...lap, error: lap.error / HARMLESS } : lap, oldLap, hardness);
}

export interface TrialResult {
  /** Which gains the rig has now. */
  kept: "new" | "old";
  fresh: Run;
  /** Missing if the rig had no usable gains, or the new ones failed. */
  old?: Run;
}

export interface TrialOptions {
  /** What old and new are judged by. The cost by default. */
  measure?: "cost" | "error";
  /** When judging by error: the new gains' feel, and what the rig remembered until now. Both are normal by default. */
  feel?: Feel;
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
  const { delays = cameraDelays(gains), fresh: known, onEvent } = judging;
  const options = { ...TRIAL, cost, delays };
  const fresh = known ?? (await tryGains(link, settings, gains, options));
  if (fresh.failure) return { kept: "old", fresh };

  const { blocked } = await link.status();
  const stored = blocked === "ok" || blocked === "no-waypoints" ? await link.read("gains") : undefined;
  const oldGains = stored && storedGains(stored);
  // Gains for one axis alone are no match for a pair.
  const comparable = oldGains && steeredAxes(oldGains).length === 2;
  if (comparable) onEvent?.({ code: "stage", stage: "trying" });
  const old = comparable
    ? await onTrial(link, settings, oldGains, () => followPath(link, settings, oldGains, options))
    : undefined;
  if (old && !old.failure && doesWorse(fresh, old, settings, judging)) return { kept: "old", fresh, old };
  // Old gains that trip are no reason to leave the rig unable to start the new.
  if (old?.failure) await clearOwnFault(link);
  onEvent?.({ code: "stage", stage: "storing" });
  await putBallAway(link, settings);
  await flashBlob(link, "gains", encodeGains(gains));
  return { kept: "new", fresh, old };
}
