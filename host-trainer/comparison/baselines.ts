import { type AxisGains, MAX_HORIZON } from "../../shared/gains.js";
import { scorer } from "../learning/auto/score.js";
import { minimise, type Range } from "../learning/numerics/minimise.js";
import { stepModel } from "../learning/model/axis-model.js";
import type { ModelTrial } from "../learning/model/trial.js";
import type { Order, PreviewSettings } from "../learning/lspi/policy.js";
import { riccatiGains } from "../learning/numerics/riccati.js";
import type { CostWeights } from "../run.js";

/** What a modeller knows of one axis: its true linear dynamics, and the current that balances it. */
export type Plant = Omit<Parameters<typeof stepModel>[0], "slope">;

const HORIZON: Range = { start: 25, step: 10, low: 3, high: MAX_HORIZON };
const BETA: Range = { start: 0.95, step: -0.1, low: 0.3, high: 1 };
const RESTARTS = 3;

/** The gains that do best by the trials and margins that `auto`'s plain gains are tuned by. */
function tune(
  trial: ModelTrial,
  ranges: Range[],
  budget: number,
  gainsAt: (point: number[]) => AxisGains,
): AxisGains {
  const score = scorer(trial);
  let point = ranges.map(({ start }) => start);
  for (let round = 0; round < RESTARTS; round++) {
    const from = ranges.map((range, i) => ({ ...range, start: point[i] }));
    ({ point } = minimise((at) => score(gainsAt(at)), from, { budget, tolerance: 1e-4 }));
  }
  return gainsAt(point);
}

/** The Riccati gains on the true plant, with the offset set by hand to the true imbalance. */
export function modelBased(
  plant: Plant,
  cost: CostWeights,
  settings: PreviewSettings & { order: Order; discount: number },
): AxisGains {
  const gains = riccatiGains(stepModel({ ...plant, slope: 0 }), { ...cost, ...settings, dt: plant.dt });
  return { ...gains, offset: plant.imbalance };
}

/** The same, with the discount, the horizon and the parabola's weight that suit it best. */
export function tunedModelBased(plant: Plant, trial: ModelTrial): AxisGains {
  const discount: Range = { start: 0.96, step: 0.02, low: 0.85, high: 0.995 };
  return tune(trial, [discount, HORIZON, BETA], 25, ([discount, horizon, beta]) =>
    modelBased(plant, trial.problem.cost, { order: 3, discount, horizon: Math.round(horizon), beta }),
  );
}

const logarithm = (start: number): Range => ({ start: Math.log(start), step: 0.4, low: -8, high: 8 });
const share = (start: number, high: number): Range => ({ start, step: 0.2, low: 0, high });

/** What there is to tune in `pidGains`. */
export function pidRanges(servo: boolean): Range[] {
  const inner = servo ? [] : [200, 30].map(logarithm);
  return [...[0.25, 0.25, 0.01].map(logarithm), ...inner, share(1, 3), share(0.3, 0.9), HORIZON, BETA];
}

/**
 * A PID from the ball's error to a tilt, and on a current-driven axis a PD from the tilt's error to the current. It
 * gets the true imbalance, the slope and curvature of the path's parabola as feed-forward, and a low-pass on its command.
 */
export function pidGains(
  point: number[],
  { ballGain, imbalance }: Pick<Plant, "ballGain" | "imbalance">,
): AxisGains {
  const [proportional, derivative, integral, ...inner] = point.slice(0, -4).map(Math.exp);
  const [feedForward, memory, horizon, beta] = point.slice(-4);
  const [onAngle = 0, onRate = 0] = inner.map((gain) => (1 - memory) * gain) as [number?, number?];
  const perTilt = inner.length > 0 ? onAngle : 1 - memory;
  return {
    state: [perTilt * proportional, perTilt * derivative, onAngle, onRate],
    history: [-memory],
    reference: [(2 * feedForward) / ballGain, derivative, proportional].map((gain) => -perTilt * gain),
    offset: (1 - memory) * imbalance,
    integral: perTilt * integral,
    horizon: Math.round(horizon),
    beta,
  };
}

export function tunedPid(plant: Plant, trial: ModelTrial): AxisGains {
  return tune(trial, pidRanges(false), 300, (point) => pidGains(point, plant));
}
