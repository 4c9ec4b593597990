import { type Feel, hardnessOf, type Tuning } from "../../shared/learning/feel.js";
import type { Settings } from "../../shared/settings.js";
import { costOf, type Training } from "../learning/train.js";
import type { RigLink } from "../link/rig-link.js";
import type { Log } from "../logs/log.js";
import { putBallAway } from "./ball-keeping.js";
import { cameraDelays } from "./follow.js";
import { GainsFinder } from "./gains-finder.js";
import { gainsForFirmware } from "./match-checks.js";
import { recordLog } from "./record.js";
import { type StiffnessRung, StiffnessSearch } from "./stiffness.js";
import { inlineJobs, type JobRunner } from "./training-jobs.js";
import { type TrialResult, trialGains } from "./trial.js";
import { chooseTuning, rememberedTuning, rememberTuning, type Wish } from "./tuning.js";

export interface RelearnOptions extends Wish {
  say: (text: string) => void;
  onRung?: (rung: StiffnessRung) => void;
  /** Told whenever the work turns to one of these. Learning and trying take turns. */
  onStage?: (stage: "learning" | "trying" | "storing") => void;
  /** Gets the chosen gains before their last trial, so that they are kept whatever happens in it. */
  onTrained?: (training: Training) => void | Promise<void>;
  /** Records a new log of this length, when the first gives no full law that passes. By default the rig shakes the ball. */
  recordLonger?: (seconds: number) => Promise<Log>;
  /** Where the training is done. By default it is done here, and the rig hears nothing meanwhile. */
  jobs?: JobRunner;
}

export interface Relearned extends TrialResult {
  training: Training;
  /** The stiffnesses that were tried. None, for a cost of the user's own. */
  rungs: StiffnessRung[];
  /** What was asked for, or else what the rig remembered. */
  tuning: Tuning;
  /** The feel that the new gains have. It is nearer to normal than the tuning's if no gains for that passed. */
  feel?: Feel;
  /** Whether the rig now remembers the tuning. */
  remembered: boolean;
}

/**
 * Learns gains from a rig's log, tries them, and stores them unless the old ones do better. A cost of the user's own
 * is learned for and judged by. For a feel, trials find the stiffness, and the error decides. Unless the new gains
 * fail, the rig remembers which it was.
 */
export async function relearn(
  link: RigLink,
  settings: Settings,
  log: Log,
  options: RelearnOptions,
): Promise<Relearned> {
  const { say, onRung, onTrained, onStage, jobs = inlineJobs() } = options;
  const learn: JobRunner["run"] = async (name, ...args) => {
    onStage?.("learning");
    return jobs.run(name, ...args);
  };
  async function shakeLonger(seconds: number): Promise<Log> {
    const { log: longer, failure } = await recordLog(link, { seconds });
    if (failure) throw failure;
    return learn("parse", longer.text(), "the longer recording");
  }
  const onTrial = (): void => onStage?.("trying");
  const before = rememberedTuning(settings);
  const tuning = chooseTuning(options, before, costOf(log, {}));
  const search = new StiffnessSearch(link, settings, tuning, { onTrial, onRung: tuning.feel && onRung });
  const { recordLonger = shakeLonger } = options;
  const finder = new GainsFinder(search, link.can.fullLaw, { learn, say, recordLonger, onTrained });

  say(openingWords(tuning));
  const { training, cost, run, feel } = await finder.find(log);
  const rungs = tuning.feel ? search.rungs : [];
  if (!run.failure && feel !== tuning.feel) say(`warning: ${shortfallWords(tuning.feel, feel)}`);
  const trial = await trialGains(link, settings, gainsForFirmware(link, training.gains, say), cost, {
    measure: tuning.cost ? "cost" : "error",
    feel: tuning.feel,
    oldTuning: before,
    delays: cameraDelays(training.gains),
    fresh: run,
    onOldTrial: onTrial,
    onStoring: () => onStage?.("storing"),
  });
  if (trial.fresh.failure) return { training, rungs, tuning, feel, remembered: false, ...trial };
  await putBallAway(link, settings);
  const remembered = await rememberTuning(link, settings, tuning, say);
  return { training, rungs, tuning, feel, remembered, ...trial };
}

function openingWords({ feel }: Tuning): string {
  if (!feel) return "Trying the gains on a figure eight.";
  return hardnessOf(feel) < 0
    ? "Trying ever stiffer gains, to find the normal feel, and then softer ones."
    : "Trying ever stiffer gains.";
}

function shortfallWords(wanted: Feel = "normal", reached: Feel = "normal"): string {
  const why =
    hardnessOf(wanted) < 0
      ? "softer gains were refused or failed their trials"
      : "no stiffer gains were both safe and closer";
  return `the ${wanted} feel cannot be had on this rig: ${why}. The new gains have the ${reached} feel.`;
}
