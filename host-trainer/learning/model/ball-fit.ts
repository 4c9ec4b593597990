import type { Series, Stretch } from "../../logs/log.js";
import { least, minimise, type Range } from "../numerics/minimise.js";
import { leaveOutRim } from "../rows/rim.js";
import { excerpt } from "../rows/stretches.js";
import { dot, tabulate, within } from "../numerics/vectors.js";
import {
  coarsen,
  column,
  direction,
  fitAcceleration,
  isEvident,
  ROUGHNESS,
  secondDifference,
  weighEvidence,
  type AccelerationFit,
  type Evidence,
} from "./acceleration-fit.js";
import { leadInRows, MAX_LAG, withLeadIns } from "./lead-in.js";
import { servoPlate, stepModel, type BallModel, type PlateModel } from "./axis-model.js";
import { fitWithoutShocks } from "./shocks.js";

const LAG_GRID = 0.05;
/** The quickest servo, in s. */
const MIN_SERVO_LAG = 0.01;
/** The share of the whole lag that is the servo's and not the camera's. */
const SERVO_SHARE: Range = { start: 0.5, step: 0.2, low: 0, high: 1 };
const SERVO_DAMPING_RATIO: Range = { start: 0.9, step: -0.2, low: 0.4, high: 1.2 };
/** Over this time the ball's travel stands out from the camera's noise, in s. */
const DIRECTION_SPAN = 0.08;
/**
 * Faster logs are fitted in blocks about this long, in s. A loop that outruns its camera sees each frame's error
 * in several rows, while the fit takes errors to be independent.
 */
const FIT_STEP = 0.066;
const ROUGHNESS_GRID = [-12, -8, -4, 0];
/** In m/s² per rad. A rolling ball has at most 7, and not even a puck on ice has more than gravity. */
export const MAX_BALL_GAIN = 9.81;
/** The plate's swing explains a gain that is too high if allowing for it leaves at most this share of that gain. */
const EXPLAINED_SHARE = 0.8;

export interface BallFit {
  ball: BallModel;
  /** The servo, if the ball was fitted to the command. */
  servo?: PlateModel;
  /** From the tilt, or on a servo axis its command, to the acceleration that the camera sees, in s. */
  lag: number;
  evidence: Evidence;
}

function strideFor(dt: number): number {
  return Math.max(1, Math.round(FIT_STEP / dt));
}

/** A shorter stretch shows no delayed response. */
export function isLongEnough({ position }: Series, dt: number): boolean {
  return position.length >= leadInRows(dt) + 3 * strideFor(dt);
}

/** What the ball's fit can use: stretches away from the rim that are long enough to show a delayed response. */
export function ballStretches(
  stretches: readonly Stretch[],
  dt: number,
  across?: readonly Stretch[],
): Series[] {
  const clear = leaveOutRim(withLeadIns(stretches, dt), dt, across && withLeadIns(across, dt));
  return clear.filter((series) => isLongEnough(series, dt));
}

/** Entry `k` is the tilt that the ball's second difference over rows `k − 2` to `k` integrates. */
function measuredTilt({ angle }: Series): Float64Array {
  return column(angle.length, 0, (k) =>
    k < 2 ? angle[0] : (angle[k] + 10 * angle[k - 1] + angle[k - 2]) / 12,
  );
}

/** The same, for a servo that starts at rest on its first command. */
function servoTilt(servo: PlateModel, dt: number): (series: Series) => Float64Array {
  const { A, b } = stepModel({ ...servo, ballGain: 1, slope: 0, dt });
  const [toPosition, toVelocity, toAngle, toRate] = A.map((row, i) => [row[2], row[3], b[i]]);
  return ({ command }) => {
    const plate = [command[0], 0, 0];
    let carried = (command[0] * dt ** 2) / 2;
    return column(command.length, 0, (k) => {
      plate[2] = command[Math.max(0, k - 1)];
      const travel = dot(toPosition, plate);
      const tilt = (carried + travel) / dt ** 2;
      carried = dot(toVelocity, plate) * dt - travel;
      const angle = dot(toAngle, plate);
      plate[1] = dot(toRate, plate);
      plate[0] = angle;
      return tilt;
    });
  };
}

/** Entry `k` is the second difference of that servo's angle over rows `k − 2` to `k`. */
function servoBend(servo: PlateModel, dt: number): (series: Series) => Float64Array {
  const { A, b } = stepModel({ ...servo, ballGain: 1, slope: 0, dt });
  return ({ command }) => {
    let [angle, rate, move] = [command[0], 0, 0];
    return column(command.length, 0, (k) => {
      const held = command[Math.max(0, k - 1)];
      const before = move;
      move = (A[2][2] - 1) * angle + A[2][3] * rate + b[2] * held;
      rate = A[3][2] * angle + A[3][3] * rate + b[3] * held;
      angle += move;
      return move - before;
    });
  };
}

/** `values` as they were `steps` earlier, by cubic interpolation, from row `first` on. */
function delayed(values: Float64Array, steps: number, first: number): Float64Array {
  const whole = Math.floor(steps);
  const f = steps - whole;
  const [newer, at, older, oldest] = [
    (-f * (f - 1) * (f - 2)) / 6,
    ((f + 1) * (f - 1) * (f - 2)) / 2,
    (-(f + 1) * f * (f - 2)) / 2,
    ((f + 1) * f * (f - 1)) / 6,
  ];
  const last = values.length - 1;
  return column(values.length, first, (k) => {
    const i = k - whole;
    return (
      newer * values[Math.min(last, i + 1)] + at * values[i] + older * values[i - 1] + oldest * values[i - 2]
    );
  });
}

/** A point of the search is `[lag, roughness]`, followed on a servo axis by its share and damping ratio. */
function unpack([lag, , ...servo]: number[]): { delay: number; servo?: PlateModel } {
  if (servo.length === 0) return { delay: lag };
  const servoLag = Math.max(MIN_SERVO_LAG, lag * servo[0]);
  return { delay: Math.max(0, lag - servoLag), servo: servoPlate(servoLag, servo[1]) };
}

/** The coefficients are on the tilt, 1, the ball's direction and, if the plate `swings`, its angle's second difference. */
function regression(
  stretches: readonly Series[],
  dt: number,
  swings = false,
): (point: number[]) => AccelerationFit {
  const first = leadInRows(dt);
  const stride = strideFor(dt);
  const fixedColumns = stretches.map(({ position }) =>
    [
      column(position.length, first, () => 1),
      direction(position, first, Math.ceil(DIRECTION_SPAN / dt)),
      secondDifference(position, first),
    ].map((values) => coarsen(values, stride)),
  );
  let measured: Float64Array[] | undefined;
  return (point) => {
    const { delay, servo } = unpack(point);
    const tilts = servo ? stretches.map(servoTilt(servo, dt)) : (measured ??= stretches.map(measuredTilt));
    const bends = servo && swings ? stretches.map(servoBend(servo, dt)) : undefined;
    const seen = (values: Float64Array): Float64Array => coarsen(delayed(values, delay / dt, first), stride);
    const tables = fixedColumns.map(([one, sign, acceleration], i) => [
      seen(tilts[i]),
      one,
      sign,
      ...(bends ? [seen(bends[i])] : []),
      acceleration,
    ]);
    return fitAcceleration(tables, point[1]);
  };
}

/** The most likely point on coarse grids, since the likelihood can have more than one peak. */
function searchGrids(fit: (point: number[]) => AccelerationFit, servo: boolean): number[] {
  const pointAt = (lag: number, roughness: number): number[] =>
    servo ? [lag, roughness, SERVO_SHARE.start, SERVO_DAMPING_RATIO.start] : [lag, roughness];
  const lags = tabulate(Math.round(MAX_LAG / LAG_GRID), (i) => i * LAG_GRID);
  const lag = least(lags, (value) => fit(pointAt(value, ROUGHNESS.start)).deviance);
  return pointAt(
    lag,
    least(ROUGHNESS_GRID, (value) => fit(pointAt(lag, value)).deviance),
  );
}

function search(stretches: readonly Series[], dt: number, servo: boolean, swings: boolean): number[] {
  const fit = regression(stretches, dt, swings);
  const [lag, roughness] = searchGrids(fit, servo);
  const ranges: Range[] = [
    { start: lag, step: LAG_GRID / 2, low: 0, high: MAX_LAG },
    { ...ROUGHNESS, start: roughness },
    ...(servo ? [SERVO_SHARE, SERVO_DAMPING_RATIO] : []),
  ];
  return minimise((point) => fit(point).deviance, ranges, { budget: 150, tolerance: 0.05 }).point;
}

function toBallFit(point: number[], fit: AccelerationFit, dt: number): BallFit {
  const stride = strideFor(dt);
  const { delay, servo } = unpack(point);
  const [ballGain, slope, friction] = fit.coefficients.map((coefficient) => coefficient / dt ** 2);
  return {
    ball: {
      ballGain,
      ...(fit.coefficients.length > 3 && { swing: -fit.coefficients[3] }),
      slope,
      rollingFriction: within(-friction, 0, Infinity),
      ballDisturbance: fit.disturbance / (dt ** 2 * stride ** 2.5),
      cameraNoise: fit.noise / Math.sqrt(stride),
      delay,
    },
    servo,
    lag: point[0],
    evidence: weighEvidence(fit),
  };
}

/**
 * Fits the ball's response to the measured angle, or on a servo axis to the command, by maximum likelihood.
 * The stretches come from `ballStretches`.
 *
 * A plate high above its pivot slides sideways as it tilts, which under quick shaking looks like a gain that no ball
 * has. So after such a gain the fit is made again with that swing, and kept if the swing explains it.
 */
export function fitBall(stretches: readonly Series[], dt: number, isServo: boolean): BallFit {
  const spacing = { first: leadInRows(dt), stride: strideFor(dt) };
  const fitWith = (swings: boolean): BallFit => {
    const { point, fit } = fitWithoutShocks(stretches, spacing, (calm) => {
      const best = search(excerpt(calm), dt, isServo, swings);
      return { point: best, fit: regression(calm, dt, swings)(best) };
    });
    return toBallFit(point, fit, dt);
  };
  const flat = fitWith(false);
  if (!isServo || Math.abs(flat.ball.ballGain) <= MAX_BALL_GAIN) return flat;
  const high = fitWith(true);
  const { ballGain, swing = 0 } = high.ball;
  const share = ballGain / flat.ball.ballGain;
  const isPossible = Math.abs(ballGain) <= MAX_BALL_GAIN && swing * ballGain > 0 && isEvident(high.evidence);
  return isPossible && share > 0 && share < EXPLAINED_SHARE ? high : flat;
}

/** The same for a tenth of the work, for choosing among many readings: the lag is coarse, and shocks stay in. */
export function fitBallRoughly(stretches: readonly Series[], dt: number, isServo: boolean): BallFit {
  const fit = regression(excerpt(stretches), dt);
  const point = searchGrids(fit, isServo);
  return toBallFit(point, fit(point), dt);
}

/** The positions of a stretch, less the motion that a fit puts down to the tilt. */
export function unexplained(series: Series, { ball, servo }: BallFit, dt: number): Float64Array {
  const first = leadInRows(dt);
  const tilt = delayed((servo ? servoTilt(servo, dt) : measuredTilt)(series), ball.delay / dt, first);
  const { swing } = ball;
  const bend = servo && swing ? delayed(servoBend(servo, dt)(series), ball.delay / dt, first) : undefined;
  let velocity = 0;
  let travel = 0;
  return series.position.map((position, k) => {
    if (k >= first) velocity += ball.ballGain * tilt[k - first] * dt;
    if (k >= first && swing && bend) velocity -= (swing * bend[k - first]) / dt;
    travel += velocity * dt;
    return position - travel;
  });
}
