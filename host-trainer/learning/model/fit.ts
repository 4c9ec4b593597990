import type { AxisLog, Series } from "../../logs/log.js";
import type { Evidence } from "./acceleration-fit.js";
import { fitBall, leadInRows } from "./ball-fit.js";
import { fitPlate } from "./plate-fit.js";
import type { RigModel } from "./rig-model.js";

export interface AxisFit {
  model: RigModel;
  /** From the tilt, or on a servo axis its command, to the acceleration that the camera sees, in s. */
  lag: number;
  /** That the tilt, or on a servo axis its command, moves the ball. */
  ball: Evidence;
  /** That the current moves the plate. A servo axis has none. */
  plate?: Evidence;
}

/** The stretches that are long enough to show a delayed response. */
export function usableStretches(stretches: readonly Series[], dt: number): Series[] {
  return stretches.filter(({ position }) => position.length > leadInRows(dt) + 2);
}

/** True velocities integrate to the positions by the trapezoid rule; backward differences do not. */
function hasExactRates(stretches: readonly Series[], dt: number): boolean {
  let asExact = 0;
  let asDifference = 0;
  for (const { position, velocity } of stretches) {
    for (let k = 1; k < position.length; k++) {
      const difference = (position[k] - position[k - 1]) / dt;
      asExact += (difference - (velocity[k] + velocity[k - 1]) / 2) ** 2;
      asDifference += (difference - velocity[k]) ** 2;
    }
  }
  return asExact < asDifference / 50;
}

/** Fits the rig's equations to one axis of a log, which must have a usable stretch. */
export function fitAxis(log: AxisLog, dt: number): AxisFit {
  const stretches = usableStretches(log.stretches, dt);
  const { ball, servo, lag, evidence } = fitBall(stretches, dt, log.servo);
  const common = { ...ball, dt, servo: log.servo, exactRates: hasExactRates(stretches, dt) };
  if (servo) {
    const imbalance = ball.ballGain === 0 ? 0 : ball.slope / ball.ballGain;
    return { model: { ...common, ...servo, imbalance, slope: 0 }, lag, ball: evidence };
  }
  const plateFit = fitPlate(stretches, dt, ball.delay);
  return { model: { ...common, ...plateFit.plate }, lag, ball: evidence, plate: plateFit.evidence };
}
