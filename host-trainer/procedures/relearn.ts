import type { Gains } from "../../shared/gains.js";
import { type Feel, hardnessOf, type Tuning } from "../../shared/learning/feel.js";
import type { Settings } from "../../shared/settings.js";
import { costOf, type Training } from "../learning/train.js";
import type { RigLink } from "../link/rig-link.js";
import type { Log } from "../logs/log.js";
import type { LearningCost } from "../run.js";
import { putBallAway } from "./ball-keeping.js";
import { gainsForFirmware } from "./match-checks.js";
import { cameraDelays } from "./follow.js";
import { findStiffness, type StiffnessRung, type StiffnessSearch } from "./stiffness.js";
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
  const { say, onRung = () => undefined, onTrained, onStage, jobs = inlineJobs() } = options;
  const learn: JobRunner["run"] = async (name, ...args) => {
    onStage?.("learning");
    return jobs.run(name, ...args);
  };
  const onTrial = (): void => onStage?.("trying");
  const before = rememberedTuning(settings);
  const tuning = chooseTuning(options, before, costOf(log, {}));
  await learn("study", log);

  /** On the first firmware the plain gains are tried, and the full law only tells the camera's delay. */
  async function search(feel: Feel): Promise<StiffnessSearch> {
    say(
      hardnessOf(feel) < 0
        ? "Trying ever stiffer gains, to find the normal feel, and then softer ones."
        : "Trying ever stiffer gains.",
    );
    const laws = link.takesExtensions ? undefined : await learn("fullLaws", costOf(log, {}));
    const gainsFor = (cost: LearningCost): Promise<Gains | undefined> =>
      learn(link.takesExtensions ? "fullLaws" : "plainGains", cost);
    const delays = laws && cameraDelays(laws);
    return findStiffness(link, settings, { gainsFor, delays, onTrial, onRung }, feel);
  }

  const { cost, run, rungs, feel }: StiffnessSearch = tuning.cost
    ? { cost: tuning.cost, rungs: [] }
    : await search(tuning.feel);
  if (feel !== tuning.feel) say(`warning: ${shortfallWords(tuning.feel, feel)}`);
  const training = await learn("train", cost);
  await onTrained?.(training);
  const gains = gainsForFirmware(link, training.gains, say);
  if (!run) say("Trying the gains on a figure eight.");
  onTrial();
  const trial = await trialGains(link, settings, gains, cost, {
    measure: tuning.cost ? "cost" : "error",
    feel: tuning.feel,
    oldTuning: before,
    delays: cameraDelays(training.gains),
    fresh: run,
    onStoring: () => onStage?.("storing"),
  });
  if (trial.fresh.failure) return { training, rungs, tuning, feel, remembered: false, ...trial };
  await putBallAway(link, settings);
  const remembered = await rememberTuning(link, settings, tuning, say);
  return { training, rungs, tuning, feel, remembered, ...trial };
}

function shortfallWords(wanted: Feel = "normal", reached: Feel = "normal"): string {
  const why =
    hardnessOf(wanted) < 0
      ? "softer gains were refused or failed their trials"
      : "no stiffer gains were both safe and closer";
  return `the ${wanted} feel cannot be had on this rig: ${why}. The new gains have the ${reached} feel.`;
}
