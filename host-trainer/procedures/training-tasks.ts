// The slow steps of relearning, and of timing a drawing.
import { AXES, type Gains } from "../../shared/gains.js";
import { TrainingError } from "../errors.js";
import { type LawChoice, unlessBroken } from "../learning/attempts.js";
import { UnsafeGains } from "../learning/gate/verdicts.js";
import { Trainer, type Training } from "../learning/train.js";
import type { Log } from "../logs/log.js";
import { parseLog } from "../logs/parse.js";
import type { LearningCost } from "../run.js";
import { waypointLoop } from "./waypoint-loop.js";

export interface TrainingTasks {
  parse(text: string, name: string): Log;
  /** Chooses the log that the next four learn from. */
  study(log: Log): undefined;
  train(cost: LearningCost, choice?: LawChoice): Training;
  /** These two give nothing unless both axes have some that pass the gate. */
  fullLaws(cost: LearningCost, choice?: LawChoice): Gains | undefined;
  plainGains(cost: LearningCost, choice?: LawChoice): Gains | undefined;
  /** Why the gate refuses, if it does. That is the log's fault, with its cure, unless only the gains are `unsafe`. */
  refusal(cost: LearningCost): { words: string; unsafe: boolean } | undefined;
  loop: typeof waypointLoop;
}

export function trainingTasks(): TrainingTasks {
  let studied: Trainer | undefined;
  function trainer(): Trainer {
    if (!studied) throw new Error("No log has been studied.");
    return studied;
  }
  return {
    parse: (text, name) => parseLog(text, {}, name),
    study: (log) => void (studied = new Trainer(log)),
    train: (cost, choice) => trainer().train(cost, choice),
    fullLaws: (cost, choice) => unlessBroken(() => trainer().fullLaws(cost, choice)),
    plainGains(cost, choice) {
      const gains = unlessBroken(() => trainer().train(cost, choice))?.gains;
      return gains && AXES.every((axis) => gains.axes[axis]) ? { dt: gains.dt, axes: gains.axes } : undefined;
    },
    refusal(cost) {
      try {
        trainer().train(cost);
        return undefined;
      } catch (error) {
        if (error instanceof UnsafeGains) return { words: error.finding, unsafe: true };
        if (error instanceof TrainingError) return { words: error.text, unsafe: false };
        throw error;
      }
    },
    loop: waypointLoop,
  };
}
