import { AXES, type Axis, type AxisGains, type Gains } from "../../shared/gains.js";
import { commandLimit } from "../../shared/mixing.js";
import { halfWidths } from "../../shared/settings.js";
import { eachAxis } from "../axes.js";
import { Study } from "../learning/study.js";
import { ModelTrial } from "../learning/model/trial.js";
import { PAPER_SETTINGS } from "../learning/paper/recipe.js";
import { train, type Training, type TrainOptions } from "../learning/train.js";
import type { Log } from "../logs/log.js";
import type { RigModel } from "../simulator/model.js";
import { modelBased, type Plant, tunedModelBased, tunedPid } from "./baselines.js";

export const LABELS = {
  learnedSetpoint: "Learned, order 1",
  learnedNoOffset: "Learned, order 1, no offset",
  learned: "Learned, order 3",
  modelSetpoint: "Model-based, order 1",
  model: "Model-based, order 3",
  tunedModel: "Model-based, best settings",
  pid: "Cascaded PID, tuned",
  auto: "Learned, auto",
  data: "Learned, data",
};
export type Contender = keyof typeof LABELS;

type Learner = "learnedSetpoint" | "learnedNoOffset" | "learned" | "auto" | "data";
export type Trainings = Record<Learner, Training>;

/** The controllers that are learned anew from each log, whatever the gate says of them. */
export function learnAll(log: Log, { cost }: RigModel): Trainings {
  const learn = (options: TrainOptions): Training => train(log, { ...cost, ...options, force: true });
  return {
    learnedSetpoint: learn({ method: "paper", order: 1 }),
    learnedNoOffset: learn({ method: "paper", order: 1, offset: false }),
    learned: learn({ method: "paper" }),
    auto: learn({}),
    data: learn({ method: "data" }),
  };
}

/** The controllers that know the true plant. `log` gives the delay, noise and friction that they are tuned for. */
export function designBaselines(log: Log, rig: RigModel): Record<Exclude<Contender, Learner>, Gains> {
  const { dt } = log;
  const { mechanics, settings, cost } = rig;
  const axes = eachAxis(log.axes).map(([axis, axisLog]) => {
    const index = AXES.indexOf(axis);
    const imbalance = mechanics.imbalance[index];
    const plant: Plant = { ...mechanics, imbalance, dt, plateDisturbance: 0, angleNoise: 0 };
    const { model } = new Study(log, axis, axisLog, {}).fit();
    const room = { limit: commandLimit(settings), halfWidth: halfWidths(settings)[index] };
    return {
      axis,
      plant,
      trial: new ModelTrial(model, { dt, order: 3, offset: true, cost, fixed: {}, ...room }),
    };
  });
  const design = (gainsFor: (plant: Plant, trial: ModelTrial) => AxisGains): Gains => ({
    dt,
    axes: Object.fromEntries(
      axes.map(({ axis, plant, trial }): [Axis, AxisGains] => [axis, gainsFor(plant, trial)]),
    ),
  });
  return {
    modelSetpoint: design((plant) => modelBased(plant, cost, { ...PAPER_SETTINGS, order: 1 })),
    model: design((plant) => modelBased(plant, cost, { ...PAPER_SETTINGS, order: 3 })),
    tunedModel: design(tunedModelBased),
    pid: design(tunedPid),
  };
}
