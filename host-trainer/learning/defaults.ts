import { PAPER_Q, SERVO_R } from "../../shared/learning/stiffness.js";
import type { SensorDelay } from "../../shared/learning/timing.js";
import { option } from "../controls.js";
import { InputError } from "../errors.js";
import type { Log, Series } from "../logs/log.js";
import type { CostWeights } from "../run.js";
import { peak } from "./rows/stretches.js";
import type { TrainOptions } from "./training.js";

/** Per A². */
const CURRENT_R = 0.027;
/** A log rarely uses all of the plate or of the command's range. */
const HEADROOM = 1.25;

/** The numbers on a `# key: value` line, if the log has that line. The option `instead` overrides it. */
function fromMetadata(log: Log, key: string, instead: keyof TrainOptions): number[] | undefined {
  if (!(key in log.metadata)) return undefined;
  const values = log.metadata[key].split(",").map(Number);
  const valid =
    values.length === (key === "Q" ? 4 : 1) &&
    values[0] > 0 &&
    values.every((value) => value >= 0 && value < Infinity);
  if (valid) return values;
  throw new InputError(
    `The log's "# ${key}:" line does not hold a valid ${key}. Correct it, or pass ${option(instead)}.`,
    { code: "bad-log" },
  );
}

export function defaultQ(log: Log): CostWeights["Q"] {
  return fromMetadata(log, "Q", "Q") ?? PAPER_Q;
}

export function defaultR(log: Log): number {
  const servo = Object.values(log.axes).every((axis) => axis.servo);
  return fromMetadata(log, "R", "R")?.[0] ?? (servo ? SERVO_R : CURRENT_R);
}

export function statedLimit(log: Log): number | undefined {
  return fromMetadata(log, "limit", "limit")?.[0];
}

export function defaultLimit(log: Log, stretches: readonly Series[]): number {
  return statedLimit(log) ?? HEADROOM * peak(stretches, "command");
}

export function statedSensorDelay(log: Log, given?: number): SensorDelay | undefined {
  const exact = given ?? fromMetadata(log, "sensor-delay", "sensorDelay")?.[0];
  const seconds = exact ?? fromMetadata(log, "least-sensor-delay", "sensorDelay")?.[0];
  return seconds === undefined ? undefined : { seconds, exact: exact !== undefined };
}

export function statedHalfWidth(log: Log): number | undefined {
  return fromMetadata(log, "half-width", "halfWidth")?.[0];
}

export function defaultHalfWidth(log: Log, stretches: readonly Series[]): number {
  return statedHalfWidth(log) ?? HEADROOM * peak(stretches, "position");
}
