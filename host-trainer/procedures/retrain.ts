import type { Feel } from "../../shared/learning/feel.js";
import type { Settings } from "../../shared/settings.js";
import { option } from "../controls.js";
import { TrainingError } from "../errors.js";
import type { Training } from "../learning/train.js";
import type { RigLink } from "../link/rig-link.js";
import type { Log } from "../logs/log.js";
import { stepsOf } from "../report/result.js";
import { keepingBall } from "./ball-keeping.js";
import { RIG_CURE } from "./gains-finder.js";
import type { TaskRunner } from "./task-runner.js";
import { type Recording, type RecordingOptions, recordLog } from "./record.js";
import { relearn, type Relearned, type RelearnOptions } from "./relearn.js";
import type { RetrainEvent, RetrainStage } from "./retrain-events.js";
import type { TrainingTasks } from "./training-tasks.js";
import { checkTuningOptions, chooseTuning, rememberedTuning } from "./tuning.js";

export interface RetrainOptions extends Pick<RelearnOptions, "feel" | "Q" | "R" | "onEvent"> {
  /** How long to record with the ball in view. */
  seconds: number;
  tasks: TaskRunner<TrainingTasks>;
  /** Keeps the results as they come, so that a failure loses none. */
  keeper?: {
    logName: string;
    /** It may be asked again, for a longer log. */
    record(options: RecordingOptions): Promise<Recording>;
    /** `feel` is the one that is wanted, unless the cost is the user's own. */
    onTrained(training: Training, settings: Settings, feel?: Feel): Promise<void>;
    onTried(relearned: Relearned, settings: Settings): Promise<void>;
  };
}

function tellWhatIsRemembered(settings: Settings, { feel, Q, R, onEvent }: RetrainOptions): void {
  const remembered = rememberedTuning(settings);
  const { cost } = remembered;
  if (feel !== undefined || remembered.feel === "normal") return;
  if (Q === undefined && R === undefined) onEvent?.({ code: "using-remembered", tuning: remembered });
  else if (cost && (Q === undefined || R === undefined)) {
    const tuning = chooseTuning({ Q, R }, remembered, cost);
    onEvent?.({ code: "using-remembered", tuning, part: Q ? "R" : "Q" });
  }
}

async function recordAndRelearn(
  link: RigLink,
  settings: Settings,
  options: RetrainOptions,
): Promise<Relearned> {
  const { seconds, feel, Q, R, keeper } = options;
  const tasks: RetrainOptions["tasks"] = {
    ...options.tasks,
    run: (name, ...args) => link.waitFor(options.tasks.run(name, ...args)),
  };
  let stage: RetrainStage | undefined;
  /** Passes a stage on only if it is a change. */
  function onEvent(event: RetrainEvent): void {
    if (event.code === "stage") {
      if (event.stage === stage) return;
      stage = event.stage;
    }
    options.onEvent?.(event);
  }

  async function record(length: number): Promise<Log> {
    onEvent({ code: "stage", stage: "recording" });
    let told = 0;
    const onRow = ({ usableSeconds }: Recording["log"]): void => {
      if (usableSeconds >= told + 1) onEvent({ code: "recorded", share: Math.min(1, ++told / length) });
    };
    const wanted = { seconds: length, onRow };
    const recording = await (keeper?.record(wanted) ?? recordLog(link, wanted));
    if (recording.failure) throw recording.failure;
    const log = keeper?.logName ?? "the recording";
    onEvent({ code: "training-on", log });
    onEvent({ code: "stage", stage: "learning" });
    return tasks.run("parse", recording.log.text(), log);
  }

  const relearned = await relearn(link, settings, await record(seconds), {
    recordLonger: record,
    feel,
    Q,
    R,
    tasks,
    onEvent,
    async onTrained(training) {
      for (const text of training.warnings) onEvent({ code: "warning", text });
      await keeper?.onTrained(
        training,
        settings,
        chooseTuning(options, rememberedTuning(settings), training.cost).feel,
      );
    },
  });
  await keeper?.onTried(relearned, settings);
  return relearned;
}

/**
 * Records a log, learns gains from it, tries them on the rig, and stores them unless the old ones do better. The
 * motors are then off. Throws a `TrainingError` if the new gains fail their trial.
 */
export async function retrain(link: RigLink, options: RetrainOptions): Promise<Relearned> {
  checkTuningOptions(options);
  await link.checkHealth();
  const settings = await link.settings();
  tellWhatIsRemembered(settings, options);
  const relearned = await link.rehearsing(() =>
    keepingBall(link, settings, () => recordAndRelearn(link, settings, options)),
  );
  const { fresh, tuning } = relearned;
  if (!fresh.failure) return relearned;
  const seconds = Number((stepsOf(fresh) * fresh.dt).toFixed(3));
  throw new TrainingError(
    `The trial of the new gains failed after ${seconds} s on the path. ${fresh.failure} The rig is back on what it had. ` +
      (tuning.cost
        ? `Give ${option("feel", "normal")} in place of your own cost, so that trials find the stiffness.`
        : RIG_CURE),
    { code: "failed-trial" },
  );
}
