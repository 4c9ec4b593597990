import type { FullGains } from "../../shared/full-gains.js";
import { RELIEF_TIME, RETURN_SPEED, RETURN_TIME, ROLLING_SPEED } from "../../shared/full-law.js";
import {
  type Axis,
  type AxisGains,
  fullGainsOf,
  type Gains,
  isServoAxis,
  steeredAxes,
} from "../../shared/gains.js";
import { previewWeights } from "../../shared/path-polynomial.js";
import { sum } from "../learning/numerics/vectors.js";

/**
 * The numbers of one routine that runs either law, with all that is constant worked out. Plain gains are a special
 * case of the full law: a chain of filters with a pole of 0 holds the past commands, and a slow filter that does not
 * leak is an integral.
 */
export interface Numbers {
  /** On `[s, v, α, ω]`. */
  onState: number[];
  offset: number;
  /** How many filters the position, the command and the angle feed. `onFilters` has the gains on all, in that order. */
  chains: number[];
  onFilters: number[];
  pole: number;
  /** What a filter holds once an input of 1 has stood for ever. */
  settled: number;
  restCommand: number;
  /** What position, command, angle and `r[k]` feed into the slow filter, and the share that it loses in a step. */
  intoDrift: number[];
  driftLeak: number;
  /** The slow filter starts at `driftStart[0] · s + driftStart[1]`. */
  driftStart: number[];
  /** `onPath[i]` is on `r[k + ahead[i]]`. */
  ahead: number[];
  onPath: number[];
  friction: number;
  frictionAhead: number;
  /** The share of `friction` for each m that the path moves in a step. */
  frictionSlope: number;
  reliefGain: number;
  returnShare: number;
  returnLimit: number;
}

/** One axis's law, ready to be spelled in another language. */
export interface FoldedLaw {
  axis: Axis;
  kind: "full" | "plain";
  servo: boolean;
  /** Whether the gains take a positive command to roll the ball toward negative positions. */
  reversed: boolean;
  horizon: number;
  numbers: Numbers;
}

function foldPlain(gains: AxisGains, dt: number): Numbers {
  const onPath = previewWeights(gains, dt);
  const integral = (gains.integral ?? 0) * dt;
  return {
    onState: gains.state,
    offset: gains.offset,
    chains: [0, gains.history.length, 0],
    onFilters: gains.history,
    pole: 0,
    settled: 1,
    restCommand: 0,
    intoDrift: [integral, 0, 0, -integral],
    driftLeak: 0,
    driftStart: [0, 0],
    ahead: onPath.map((_, i) => i),
    onPath,
    friction: 0,
    frictionAhead: 0,
    frictionSlope: 0,
    reliefGain: 0,
    returnShare: 0,
    returnLimit: 0,
  };
}

function foldFull(gains: FullGains, dt: number): Numbers {
  const { pole, position, angle, command, drift, rest, ahead, path } = gains;
  const chains = [position.slice(1), command, angle.slice(1)];
  const driftLeak = 1 - gains.driftPole;
  return {
    onState: [position[0], 0, angle.at(0) ?? 0, 0],
    offset: 0,
    chains: chains.map((chain) => chain.length),
    onFilters: chains.flat().map((gain) => Math.sqrt(1 - pole * pole) * gain),
    pole,
    settled: 1 / (1 - pole),
    restCommand: rest[1],
    intoDrift: [drift[0], drift[2], drift[1], 0],
    driftLeak,
    driftStart: [drift[0] / driftLeak, (drift[1] * rest[0] + drift[2] * rest[1]) / driftLeak],
    ahead,
    onPath: path,
    // One sample shows no direction of travel.
    friction: ahead[ahead.length - 1] > 0 ? gains.friction : 0,
    frictionAhead: gains.frictionAhead,
    frictionSlope: 1 / (ROLLING_SPEED * dt),
    reliefGain: Math.min(1, dt / RELIEF_TIME),
    returnShare: dt / RETURN_TIME,
    returnLimit: RETURN_SPEED * dt * Math.abs(sum(path)),
  };
}

/** For each steered axis, the law that `createController` gives. */
export function foldLaws(gains: Gains): FoldedLaw[] {
  return steeredAxes(gains).map((axis) => {
    const [full, plain] = [fullGainsOf(gains, axis), gains.axes[axis] as AxisGains];
    const numbers = full ? foldFull(full, gains.dt) : foldPlain(plain, gains.dt);
    return {
      axis,
      kind: full ? "full" : "plain",
      servo: full ? full.angle.length === 0 : isServoAxis(plain),
      reversed: full ? sum(full.path) > 0 : plain.state[0] < 0,
      horizon: numbers.ahead[numbers.ahead.length - 1] + 1,
      numbers,
    };
  });
}
