import { discretise, type LinearModel } from "../numerics/linear-model.js";

/** The plate: `α̈ = motorGain · (u + imbalance − motorFriction · sign ω) − damping · ω + topHeavy · α + ballWeight · s`. */
export interface PlateModel {
  /** rad/s² per unit of command */
  motorGain: number;
  /** 1/s */
  damping: number;
  /** 1/s²; negative if the plate returns to level by itself. */
  topHeavy: number;
  /** rad/s² per m */
  ballWeight: number;
  /** In the command's unit. */
  imbalance: number;
  /** In the command's unit. */
  motorFriction: number;
  /** The standard deviation of what the model leaves out of a step's mean `α̈`, in rad/s². */
  plateDisturbance: number;
  /** The standard deviation of the encoder's error, in rad. */
  angleNoise: number;
}

/** The ball: `s̈ = ballGain · α − swing · α̈ + slope − rollingFriction · sign v`, seen `delay` late. */
export interface BallModel {
  /** m/s² per rad */
  ballGain: number;
  /** m per rad: how far a plate above its pivot slides from under the ball as it tilts. Missing counts as 0. */
  swing?: number;
  /** m/s²; not zero if `α = 0` is not level. */
  slope: number;
  /** m/s² */
  rollingFriction: number;
  /** The standard deviation of what the model leaves out of a step's mean `s̈`, in m/s². */
  ballDisturbance: number;
  /** The standard deviation of the camera's error, in m. */
  cameraNoise: number;
  /** s */
  delay: number;
}

/** One axis of a rig, as fitted to its log. */
export interface AxisModel extends PlateModel, BallModel {
  /** s (Δt) */
  dt: number;
  /** The plate follows a commanded tilt, and neither its angle nor its rate is measured. */
  servo: boolean;
  /** The log holds the true `v` and `ω`, as only a computed one can, and not backward differences. */
  exactRates: boolean;
}

/** A servo, as a second-order system that trails a slow command by `lag` seconds. */
export function servoPlate(lag: number, dampingRatio: number): PlateModel {
  const frequency = (2 * dampingRatio) / lag;
  return {
    motorGain: frequency ** 2,
    damping: 2 * dampingRatio * frequency,
    topHeavy: -(frequency ** 2),
    ballWeight: 0,
    imbalance: 0,
    motorFriction: 0,
    plateDisturbance: 0,
    angleNoise: 0,
  };
}

/** One step of the true state `[s, v, α, ω]`, without friction. */
export function stepModel(
  model: PlateModel & Pick<AxisModel, "ballGain" | "swing" | "slope" | "dt">,
): Required<LinearModel> {
  const { swing = 0, motorGain } = model;
  const plate = [model.ballWeight, 0, model.topHeavy, -model.damping];
  const ball = [0, 0, model.ballGain, 0].map((own, i) => own - swing * plate[i]);
  const push = motorGain * model.imbalance;
  const A = [[0, 1, 0, 0], ball, [0, 0, 0, 1], plate];
  const drift = [0, model.slope - swing * push, 0, push];
  return discretise({ A, b: [0, -swing * motorGain, 0, motorGain], drift }, model.dt);
}
