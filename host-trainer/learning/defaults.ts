import { InputError } from "../errors.js";
import type { Log, Series } from "../logs/log.js";
import type { CostWeights, LearningCost } from "../run.js";
import { peak } from "./stretches.js";

const PAPER_Q = [800, 0, 400, 0];
/** Per A². */
const CURRENT_R = 0.027;
/** Per rad². The angle's weight, which falls on a servo's command too, does most of the work. */
const SERVO_R = 10;
/** A log rarely uses all of the plate or of the command's range. */
const HEADROOM = 1.25;

/** The numbers on a `# key: value` line, if the log has that line. */
function fromMetadata(log: Log, key: string, count: number): number[] | undefined {
  if (!(key in log.metadata)) return undefined;
  const values = log.metadata[key].split(",").map(Number);
  const valid =
    values.length === count && values[0] > 0 && values.every((value) => value >= 0 && value < Infinity);
  if (valid) return values;
  throw new InputError(
    `The log's "# ${key}:" line does not hold a valid ${key}. Correct it, or pass --${key}.`,
  );
}

export function defaultQ(log: Log): CostWeights["Q"] {
  return fromMetadata(log, "Q", 4) ?? PAPER_Q;
}

export function defaultR(log: Log): number {
  const servo = Object.values(log.axes).every((axis) => axis.servo);
  return fromMetadata(log, "R", 1)?.[0] ?? (servo ? SERVO_R : CURRENT_R);
}

export function statedLimit(log: Log): number | undefined {
  return fromMetadata(log, "limit", 1)?.[0];
}

export function defaultLimit(log: Log, stretches: readonly Series[]): number {
  return statedLimit(log) ?? HEADROOM * peak(stretches, "command");
}

export function defaultHalfWidth(log: Log, stretches: readonly Series[]): number {
  return fromMetadata(log, "half-width", 1)?.[0] ?? HEADROOM * peak(stretches, "position");
}

/** The tilt, in rad, that costs as much as a motor's full current does. */
const FULL_TILT = 0.12;
/** A motor that sticks makes the ball hunt. So there, speed off the path costs as the error that it builds in so many s. */
const DAMPING_TIME = 0.22;

/** A cost for a motor of any size, in which the ball's error weighs `stiffness` times as much as in the paper's. */
export function stiffenedCost(stiffness: number, servo: boolean, limit: number): LearningCost {
  const [onError, ...others] = PAPER_Q;
  const R = servo ? SERVO_R : Number((PAPER_Q[2] * (FULL_TILT / limit) ** 2).toPrecision(3));
  return {
    Q: [stiffness * onError, ...others],
    R,
    damping: servo ? 0 : stiffness * onError * DAMPING_TIME ** 2,
  };
}
