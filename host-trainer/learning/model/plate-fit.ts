import type { Series } from "../../logs/log.js";
import { minimise } from "../numerics/minimise.js";
import {
  column,
  direction,
  fitAcceleration,
  ROUGHNESS,
  secondDifference,
  weighEvidence,
  type Evidence,
  type Columns,
} from "./acceleration-fit.js";
import { excerpt } from "../rows/stretches.js";
import type { PlateModel } from "./axis-model.js";
import { fitWithoutShocks } from "./shocks.js";

export interface PlateFit {
  plate: PlateModel;
  evidence: Evidence;
}

/** The least share of its rate that the plate is taken to keep over a step. */
const MIN_RATE_KEPT = 0.01;

function plateTable({ position, angle, command }: Series, delaySteps: number): Columns {
  const of = (value: (k: number) => number): Float64Array => column(angle.length, 2, value);
  return [
    of((k) => (command[k - 1] + command[k - 2]) / 2),
    of((k) => angle[k - 1] - angle[k - 2]),
    of((k) => angle[k - 1]),
    of((k) => position[Math.min(position.length - 1, k - 1 + delaySteps)]),
    of(() => 1),
    direction(angle, 2, 1),
    // Damping lets the newer of the two commands count for a little more.
    of((k) => command[k - 1] - command[k - 2]),
    secondDifference(angle, 2),
  ];
}

/** Fits the measured angle's response to the motor current by maximum likelihood. `delay` is the camera's, in s. */
export function fitPlate(stretches: readonly Series[], dt: number, delay: number): PlateFit {
  const tables = (chosen: readonly Series[]): Columns[] =>
    chosen.map((series) => plateTable(series, Math.round(delay / dt)));
  const { fit } = fitWithoutShocks(stretches, { first: 2, stride: 1 }, (calm) => {
    const few = tables(excerpt(calm));
    const deviance = ([roughness]: number[]): number => fitAcceleration(few, roughness).deviance;
    const { point } = minimise(deviance, [ROUGHNESS], { budget: 30, tolerance: 0.05 });
    return { fit: fitAcceleration(tables(calm), point[0]) };
  });
  const [command, rate, angle, position, constant, friction] = fit.coefficients;
  // Over a step the rate decays by e^−decay, and every push is worn down by the mean of that decay.
  const decay = -Math.log(Math.max(MIN_RATE_KEPT, 1 + rate));
  const toAcceleration = (decay === 0 ? 1 : -decay / Math.expm1(-decay)) / dt ** 2;
  return {
    plate: {
      motorGain: command * toAcceleration,
      damping: decay / dt,
      topHeavy: angle * toAcceleration,
      ballWeight: position * toAcceleration,
      imbalance: command === 0 ? 0 : constant / command,
      motorFriction: command === 0 ? 0 : Math.max(0, -friction) / Math.abs(command),
      plateDisturbance: fit.disturbance * toAcceleration,
      angleNoise: fit.noise,
    },
    evidence: weighEvidence(fit),
  };
}
