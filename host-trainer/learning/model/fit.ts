import { TrainingError } from "../../errors.js";
import type { AxisLog, Series, Stretch } from "../../logs/log.js";
import { type FreeRange, leaveOutEnds, leaveOutRim } from "../rows/rim.js";
import type { Evidence } from "./acceleration-fit.js";
import { type BallFit, ballStretches, isLongEnough } from "./ball-fit.js";
import { fitPlate } from "./plate-fit.js";
import type { AxisModel } from "./axis-model.js";

/** Fewer rows hold no transition once they are smoothed. */
const SHORTEST_STRETCH = 6;

export interface AxisFit {
  model: AxisModel;
  /** From the tilt, or on a servo axis its command, to the acceleration that the camera sees, in s. */
  lag: number;
  /** That the tilt, or on a servo axis its command, moves the ball. */
  ball: Evidence;
  /** That the current moves the plate. A servo axis has none. */
  plate?: Evidence;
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

/** The rows of one axis that are fit to learn from. */
export interface UsableRows extends AxisLog {
  /** The same rows for the ball's fit, which needs a lead-in before them. */
  ballRows: Series[];
}

/** `across` is the other axis, whose rim counts too. */
export function usableRows(
  { servo, stretches }: { servo: boolean; stretches: readonly Stretch[] },
  dt: number,
  across?: AxisLog,
  free?: FreeRange,
): UsableRows {
  const within = (rows: Series[]): Series[] => (free ? leaveOutEnds(rows, free) : rows);
  const clear = within(leaveOutRim(stretches, dt, across?.stretches));
  return {
    servo,
    stretches: clear.filter(({ position }) => position.length >= SHORTEST_STRETCH),
    ballRows: within(ballStretches(stretches, dt, across?.stretches)).filter((series) =>
      isLongEnough(series, dt),
    ),
  };
}

/** Fits the rig's equations to one axis of a log, given the fit of its ball. */
export function fitAxis(
  { servo: isServo, stretches }: UsableRows,
  ballFit: BallFit | undefined,
  dt: number,
): AxisFit {
  if (!ballFit || stretches.length === 0)
    throw new TrainingError("there are no rows to learn from.", { code: "unfit-log" });
  const { ball, servo, lag, evidence } = ballFit;
  const common = { ...ball, dt, servo: isServo, exactRates: hasExactRates(stretches, dt) };
  if (servo) {
    const imbalance = ball.ballGain === 0 ? 0 : ball.slope / ball.ballGain;
    return { model: { ...common, ...servo, imbalance, slope: 0 }, lag, ball: evidence };
  }
  const plateFit = fitPlate(stretches, dt, ball.delay);
  return { model: { ...common, ...plateFit.plate }, lag, ball: evidence, plate: plateFit.evidence };
}
