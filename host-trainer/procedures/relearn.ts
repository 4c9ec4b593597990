import type { Gains } from "../../shared/gains.js";
import type { Feel } from "../../shared/learning/feel.js";
import type { Settings } from "../../shared/settings.js";
import { costOf, type Training, type TrainOptions } from "../learning/train.js";
import type { RigLink } from "../link/rig-link.js";
import type { Log } from "../logs/log.js";
import type { LearningCost } from "../run.js";
import { gainsForFirmware } from "./fit-checks.js";
import { cameraDelays } from "./follow.js";
import { findStiffness, type Rung, type Search } from "./stiffness.js";
import { inlineJobs, type JobRunner } from "./training-jobs.js";
import { type Trial, trialGains } from "./trial.js";

export interface RelearnOptions extends Pick<TrainOptions, "Q" | "R"> {
  feel?: Feel;
  say: (text: string) => void;
  onRung?: (rung: Rung) => void;
  /** Told whenever the work turns to another of these. Learning and trying take turns. */
  onStage?: (stage: "learning" | "trying" | "storing") => void;
  /** Gets the chosen gains before their last trial, so that they are kept whatever happens in it. */
  onTrained?: (training: Training) => void | Promise<void>;
  /** Where the training is done. By default it is done here, and the rig hears nothing meanwhile. */
  jobs?: JobRunner;
}

export interface Relearned extends Trial {
  training: Training;
  /** The stiffnesses that were tried. None, if a cost was given. */
  rungs: Rung[];
}

/**
 * Learns gains from a rig's log, tries them, and stores them unless the old ones do better. A given cost is learned
 * for and judged by. Without one, trials find how stiff the gains can be, and the error decides.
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
  await learn("study", log);
  const given = options.Q !== undefined || options.R !== undefined;

  /** On the first firmware the plain gains are tried, and the full law only tells the camera's delay. */
  async function search(): Promise<Search> {
    if (link.takesExtensions)
      return findStiffness(link, settings, { gainsFor: (cost) => learn("fullLaws", cost), onTrial, onRung });
    const gainsFor = (cost: LearningCost): Promise<Gains | undefined> => learn("plainGains", cost);
    const laws = await learn("fullLaws", costOf(log, {}));
    return findStiffness(link, settings, { gainsFor, delays: laws && cameraDelays(laws), onTrial, onRung });
  }

  if (!given) say("Trying ever stiffer gains.");
  const { cost, run, rungs }: Search = given ? { cost: costOf(log, options), rungs: [] } : await search();
  const training = await learn("train", cost);
  await onTrained?.(training);
  const gains = gainsForFirmware(link, training.gains, say);
  if (!run) say("Trying the gains on a figure eight.");
  onTrial();
  const trial = await trialGains(link, settings, gains, cost, {
    measure: given ? "cost" : "error",
    delays: cameraDelays(training.gains),
    fresh: run,
    onStoring: () => onStage?.("storing"),
  });
  return { training, rungs, ...trial };
}
