import type { Feel, Tuning } from "../../shared/learning/feel.js";
import type { Settings } from "../../shared/settings.js";
import { costOf, type Training } from "../learning/train.js";
import type { RigLink } from "../link/rig-link.js";
import type { Log } from "../logs/log.js";
import type { StiffnessTrial } from "../run.js";
import { putBallAway } from "./ball-keeping.js";
import { cameraDelays } from "./follow.js";
import { GainsFinder } from "./gains-finder.js";
import { gainsForFirmware } from "./match-checks.js";
import { recordLog } from "./record.js";
import type { RetrainListener } from "./retrain-events.js";
import { TrialRunner } from "./stiffness.js";
import { runInline, type TaskRunner } from "./task-runner.js";
import { type TrainingTasks, trainingTasks } from "./training-tasks.js";
import { type TrialResult, trialGains } from "./trial.js";
import { chooseTuning, rememberedTuning, rememberTuning, type TuningOptions } from "./tuning.js";

export interface RelearnOptions extends TuningOptions {
  onEvent?: RetrainListener;
  /** Gets the chosen gains before their last trial, so that they are kept whatever happens in it. */
  onTrained?: (training: Training) => void | Promise<void>;
  /** Records a new log of this length, when the first gives no full law that passes. By default the rig shakes the ball. */
  recordLonger?: (seconds: number) => Promise<Log>;
  /** Where the training is done. By default it is done here, and the rig hears nothing meanwhile. */
  tasks?: TaskRunner<TrainingTasks>;
}

export interface Relearned extends TrialResult {
  training: Training;
  /** The stiffnesses that were tried. None, for a cost of the user's own. */
  rungs: StiffnessTrial[];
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
  options: RelearnOptions = {},
): Promise<Relearned> {
  const { onEvent, onTrained, tasks = runInline(trainingTasks()) } = options;
  const learn: typeof tasks.run = async (name, ...args) => {
    onEvent?.({ code: "stage", stage: "learning" });
    return tasks.run(name, ...args);
  };
  async function shakeLonger(seconds: number): Promise<Log> {
    const { log: longer, failure } = await recordLog(link, { seconds });
    if (failure) throw failure;
    return learn("parse", longer.text(), "the longer recording");
  }
  const before = rememberedTuning(settings);
  const tuning = chooseTuning(options, before, costOf(log, {}));
  const runner = new TrialRunner(link, settings, tuning, onEvent);
  const { recordLonger = shakeLonger } = options;
  const finder = new GainsFinder(runner, link.can.fullLaw, { learn, onEvent, recordLonger, onTrained });

  onEvent?.({ code: "searching", feel: tuning.feel });
  const { training, cost, run, feel } = await finder.find(log);
  const rungs = tuning.feel ? runner.trials : [];
  if (tuning.feel && feel && feel !== tuning.feel)
    onEvent?.({ code: "feel-not-reached", wanted: tuning.feel, reached: feel });
  const trial = await trialGains(link, settings, gainsForFirmware(link, training.gains, onEvent), cost, {
    tuning,
    oldTuning: before,
    delays: cameraDelays(training.gains),
    fresh: run,
    onEvent,
  });
  if (trial.fresh.failure) return { training, rungs, tuning, feel, remembered: false, ...trial };
  await putBallAway(link, settings);
  const remembered = await rememberTuning(link, settings, tuning, onEvent);
  return { training, rungs, tuning, feel, remembered, ...trial };
}
