import type { Axis } from "../../../shared/gains.js";
import type { Settings } from "../../../shared/settings.js";
import { rateSteps, tiltGains } from "../../../shared/tilt-gains.js";
import { Moments, regress, squaredError, squaredErrorFrom } from "../../learning/numerics/least-squares.js";
import type { AxisStep } from "../../run.js";

/** In s. Over this time a belt's ringing averages out, and motor and plate move as one. */
const SPAN = 0.16;
/** The current must explain this share of what the rest leaves of the plate's acceleration. */
const MIN_FIT = 0.5;

/** The mean current of each step but the last: its command, and what the damper of a soft belt added. */
function currentsOf(steps: readonly AxisStep[], settings: Settings, axis: Axis, dt: number): number[] {
  const gains = tiltGains(settings, axis);
  const span = rateSteps(gains, dt);
  const angleAt = (k: number): number => steps[Math.max(0, k)].angle;
  return steps.slice(0, -1).map(({ command, rate }, k) => {
    const braked = span === 0 ? rate : (angleAt(k) - angleAt(k - span)) / (span * dt);
    const excess = (angleAt(k + 1) - angleAt(k)) / dt - braked;
    return command - (settings["calibration.softBelt"] ? gains.damping * excess : 0);
  });
}

/** Adds a row for each step: the current, what else turns the plate, and its acceleration. */
function addRows(moments: Moments, steps: readonly AxisStep[], settings: Settings, axis: Axis): void {
  const dt = settings["loop.stepMs"] / 1000;
  const currents = currentsOf(steps, settings, axis, dt);
  const span = Math.max(1, Math.round(SPAN / dt));
  for (let k = span; k + span < steps.length; k++) {
    // A second difference over the span is the mean acceleration, under a triangular weight.
    const row = new Float64Array(7);
    for (let i = -span; i < span; i++) {
      const { angle, position } = steps[k + i];
      const rate = (steps[k + i + 1].angle - angle) / dt;
      const weight = (span - Math.abs(i + 0.5)) / span ** 2;
      [currents[k + i], rate, Math.sign(rate), angle, position, 1].forEach(
        (value, j) => (row[j] += weight * value),
      );
    }
    row[6] = (steps[k + span].angle - 2 * steps[k].angle + steps[k - span].angle) / (span * dt) ** 2;
    moments.addSquare(row);
  }
}

/** The plate's acceleration in rad/s² per A, from runs of steps in which it was shaken, if they show it. */
export function measureResponse(
  runs: readonly AxisStep[][],
  settings: Settings,
  axis: Axis,
): number | undefined {
  const moments = new Moments(7);
  for (const steps of runs) addRows(moments, steps, settings, axis);
  const gram = moments.toSymmetric();
  const coefficients = regress(gram);
  const shown = squaredError(gram, coefficients) < (1 - MIN_FIT) * squaredErrorFrom(gram, 1);
  return shown && coefficients[0] > 0 ? coefficients[0] : undefined;
}
