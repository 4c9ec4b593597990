import { polynomialMatrix } from "../../../shared/path-polynomial.js";
import { axisCost } from "../../../shared/learning/stiffness.js";
import type { AxisLog } from "../../logs/log.js";
import { stepCost } from "../../run.js";
import { gatherExperience, type Transition } from "../lspi/lstdq.js";
import { allOnes, iteratePolicy } from "../lspi/policy-iteration.js";
import { shiftMatrix, toAxisGains } from "../lspi/policy.js";
import type { LearnedGains, Problem, LearnerSettings } from "../problem.js";
import { dot, movingSum, tabulate } from "../numerics/vectors.js";

export const PAPER_SETTINGS = {
  discount: 0.9,
  horizon: 10,
  beta: 0.8,
  history: 0,
  caution: 1,
  damping: 0,
  lead: 0,
};
/** The length of the moving average over states and commands. */
const SMOOTHING_ROWS = 5;
/** The factor on `x` and `p` in the features (V_N). */
const NORMALISER = 10;
/** The training reference's sines, as [Hz, amplitude in half widths]. No two frequencies share a period. */
const SINES = [
  [0.047, 0.25],
  [0.131, 0.2],
  [0.293, 0.12],
  [0.571, 0.05],
] as const;

function trainingReference(seconds: number, halfWidth: number): number {
  let position = 0;
  for (let i = 0; i < SINES.length; i++)
    position += SINES[i][1] * Math.sin(2 * Math.PI * SINES[i][0] * seconds + i);
  return halfWidth * position;
}

function movingAverage(values: Float64Array, length: number): Float64Array {
  return movingSum(values, length, 1).map((total) => total / length);
}

/** The log's smoothed rows, paired with the training reference's polynomial and its shift. */
function* smoothedTransitions(
  log: AxisLog,
  problem: Problem,
  settings: LearnerSettings,
): Generator<Transition> {
  const { dt, order, halfWidth } = problem;
  const polynomial = polynomialMatrix(order, settings.horizon, settings.beta, dt);
  const shift = shiftMatrix(order, dt);
  const cost = axisCost(problem.cost, log.servo);
  const scaled = (x: number[], p: number[]): number[] => {
    const y = [...x.slice(0, log.servo ? 2 : 4), ...p].map((value) => NORMALISER * value);
    return problem.offset ? [...y, 1] : y;
  };
  const ahead = tabulate(polynomial[0].length, (i) => trainingReference(i * dt, halfWidth));
  let sampled = ahead.length;
  for (const { position, velocity, angle, rate, command } of log.stretches) {
    const states = [position, velocity, angle, rate].map((column) => movingAverage(column, SMOOTHING_ROWS));
    const commands = movingAverage(command, SMOOTHING_ROWS);
    for (let k = 0; k + 1 < commands.length; k++) {
      const x = states.map((column) => column[k]);
      const p = polynomial.map((row) => dot(row, ahead));
      const nextX = states.map((column) => column[k + 1]);
      const nextP = shift.map((row) => dot(row, p));
      yield {
        command: commands[k],
        state: scaled(x, p),
        next: scaled(nextX, nextP),
        cost: stepCost(cost, x, p[order - 1], commands[k]),
      };
      ahead.shift();
      ahead.push(trainingReference(sampled++ * dt, halfWidth));
    }
  }
}

/** The paper's recipe: LSPI straight on the smoothed measurements, from all ones, at one discount. */
export function learnAsInPaper(log: AxisLog, problem: Problem): LearnedGains {
  const { order, offset, fixed } = problem;
  const settings: LearnerSettings = {
    ...PAPER_SETTINGS,
    smoothing: SMOOTHING_ROWS * problem.dt,
    order,
    offset,
    discount: fixed.discount ?? PAPER_SETTINGS.discount,
    horizon: fixed.horizon ?? PAPER_SETTINGS.horizon,
    beta: fixed.beta ?? PAPER_SETTINGS.beta,
  };
  const scaledEntries = (log.servo ? 2 : 4) + order;
  const transitions = smoothedTransitions(log, problem, settings);
  const experience = gatherExperience(transitions, scaledEntries + Number(offset));
  const { policy, weights } = iteratePolicy(experience, settings.discount, allOnes(experience));
  const inSiUnits = policy.map((gain, i) => (i < scaledEntries ? NORMALISER * gain : gain));
  return { gains: toAxisGains(inSiUnits, settings), settings, weights };
}
