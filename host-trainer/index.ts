// The package's library: docs/reference/library.md shows it in use. Everything else is internal.
export type { FullGains } from "../shared/full-gains.js";
export type { Axis, AxisGains, Gains } from "../shared/gains.js";
export { type Controller, createController } from "./controller.js";
export {
  BallplateError,
  type ErrorCode,
  InputError,
  Interrupted,
  RigError,
  TrainingError,
} from "./errors.js";
export { exportLaw, type ExportNames, type Language } from "./export/export-law.js";
export { readGainsFile } from "./files/gains-file.js";
export { formatGainsFile, type GainsFile, toGainsFile } from "./files/gains-format.js";
export { type Feel, type Learner, train, type TrainOptions } from "./learning/train.js";
export type {
  CallOptions,
  DriveOptions,
  MeasureOptions,
  PathChoice,
  PathOptions,
  RetrainOptions,
  RetrainResult,
  RigEvent,
  RigFacts,
  RunResult,
  SetUpOptions,
} from "./library/rig-types.js";
export type { Rig } from "./library/rig.js";
export type { Log } from "./logs/log.js";
export { type LogOptions, parseLog } from "./logs/parse.js";
export { readLogs } from "./logs/read.js";
export { type OpenOptions, openRig } from "./node/open-rig.js";
export type { Commands, Observation, UserController } from "./procedures/drive.js";
export type { StatusReport } from "./procedures/status-report.js";
export type { AxisTraining, RigModel, Training } from "./public-types.js";
export { type CostWeights, type Run, type Score, scoreRun } from "./run.js";
export {
  recordOnSimulator,
  type RecordOptions,
  simulate,
  type SimulateOptions,
} from "./simulator/experiments.js";
export { PRESETS } from "./simulator/presets.js";
