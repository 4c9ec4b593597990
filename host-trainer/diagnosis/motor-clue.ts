import { AXES, type Axis } from "../../shared/gains.js";
import { dot } from "../../shared/numbers.js";
import { tiltGains } from "../../shared/tilt-gains.js";
import { DEGREE } from "../angles.js";
import { action } from "../controls.js";
import { Moments, regress } from "../learning/numerics/least-squares.js";
import { quantile } from "../logs/statistics.js";
import { significant } from "../quantities.js";
import type { Clue } from "./clue.js";
import { mean, type Observed, spread, type ObservedStep } from "./observed.js";

/** A sound motor's friction leaves a plate that is held at an angle this close to it. */
const STUCK_TILT_RAD = 0.17 * DEGREE;
/** On a strong motor that is next to no current, so this share of its limit is sound too. */
const STUCK_SHARE = 0.05;
/** So is this share of the current's own swing, in which less friction neither shows nor matters. */
const SWING_SHARE = 0.3;
/** The plate's acceleration is taken over twice this many s. */
const STRIDE = 0.08;
/** An encoder whose count is more rad than this cannot tell a plate that stands from one that creeps. */
const FINE_COUNT = 0.0005;
const FEWEST = 40;

/**
 * The current that an axis's motor loses to friction, in A: while it turns, or what it can be given without starting,
 * whichever is more. Nothing, if the plate turned too little to show it.
 */
function frictionOf({ steps, dt, settings }: Observed, i: number): number | undefined {
  const stride = Math.max(1, Math.round(STRIDE / dt));
  const count = (2 * Math.PI) / settings["encoders.countsPerTurn"];
  // Acceleration = fit · [command, direction, rate, angle, ball, the other command, 1]
  const moments = new Moments(8);
  const standing: number[][] = [];
  let turning = 0;
  for (let k = stride; k + stride < steps.length; k++) {
    const window = steps.slice(k - stride, k + stride + 1);
    if (!window.every(({ joined, steering }) => joined && steering)) continue;
    const angles = window.map(({ axes }) => axes[i].angle);
    const turns = angles.slice(1).map((angle, j) => angle - angles[j]);
    // A second difference weighs the steps between its ends by a triangle.
    const weighted = (value: (step: ObservedStep, j: number) => number): number =>
      turns.reduce((sum, _, j) => sum + Math.min(j + 0.5, 2 * stride - j - 0.5) * value(window[j], j), 0) /
      stride ** 2;
    const row = [
      weighted(({ axes }) => axes[i].command),
      weighted((_, j) => Math.sign(turns[j])),
      weighted((_, j) => turns[j] / dt),
      angles[stride],
      window[stride].axes[i].position,
      weighted(({ axes }) => axes[1 - i].command),
      1,
    ];
    if (turns.every((turn) => Math.abs(turn) > 1.5 * count)) {
      const acceleration = (angles[0] - 2 * angles[stride] + angles[2 * stride]) / (stride * dt) ** 2;
      moments.addSquare(Float64Array.of(...row, acceleration));
      turning++;
    } else if (Math.max(...angles) - Math.min(...angles) < 1.5 * count) standing.push(row.with(1, 0));
  }
  if (turning < FEWEST) return undefined;
  const fit = regress(moments.toSymmetric());
  if (!(fit[0] > 0)) return undefined;
  const held = Float64Array.from(standing, (row) => Math.abs(dot(fit, row)) / fit[0]);
  const starting = count < FINE_COUNT && held.length >= FEWEST / 2 ? quantile(held, 0.9) : 0;
  return Math.max(0, -fit[1] / fit[0], starting);
}

/** Friction in a current-driven rig's motors and bearings, which its encoders show. */
export function motorClue(observed: Observed): Clue {
  const { settings, steered } = observed;
  const stiffness = (axis: Axis): number => tiltGains(settings, axis).stiffness;
  const steering = observed.steps.filter((step) => step.steering);
  const swing = (axis: Axis): number => spread(steering.map(({ axes }) => axes[AXES.indexOf(axis)].command));
  const limitOf = (axis: Axis): number =>
    Math.max(
      STUCK_TILT_RAD * stiffness(axis),
      STUCK_SHARE * settings["limits.current"],
      SWING_SHARE * swing(axis),
    );
  const name = "Friction of the motors";
  const worst = steered
    .flatMap((axis) => {
      const value = frictionOf(observed, AXES.indexOf(axis));
      return value === undefined ? [] : [{ axis, value, weight: value / stiffness(axis) }];
    })
    .sort((a, b) => b.weight - a.weight)
    .at(0);
  if (!worst)
    return {
      cause: "stiction",
      name,
      unit: "A",
      limit: mean(steered.map(limitOf)),
      weight: 0,
    };
  const { axis, value, weight } = worst;
  const limit = limitOf(axis);
  const fault = {
    evidence:
      `The ${axis} motor needs ${significant(value, 2)} A just to turn the plate, where a sound one needs under ` +
      `${significant(limit, 2)} A. So the plate sticks, and then jumps.`,
    cure:
      "With the power off, tilt the plate by hand and feel for what binds: a bearing, a tight belt, a gearbox or a " +
      `cable. Free it, and ${action("retrain")}.`,
    alike: [],
  };
  return { cause: "stiction", name, unit: "A", value, limit, weight, ...(value > limit && { fault }) };
}
