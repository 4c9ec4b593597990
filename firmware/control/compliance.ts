import type { FullGains } from "../../shared/full-gains.js";
import { Complex } from "../../shared/learning/complex.js";
import { BALL_GAIN } from "../../shared/numbers.js";

/** In rad/s: below any law's bandwidth, and about as quick as a path. */
const PROBE = 1;
/** Of a usual loop. The law's own phase at `PROBE` is no guide, since its estimate of the disturbance bends it. */
const DAMPING_RATIO = 0.8;

/**
 * How far a full law lets the ball stray when the plate is tilted by something that it knows nothing of:
 * `error = tilt · highPass / (stiffness · (1 + lead · s))`, where the high-pass is its estimate of the disturbance.
 */
export interface Compliance {
  /** In rad/m. */
  readonly stiffness: number;
  /** In s. */
  readonly lead: number;
  /** The high-pass's time constant in s. It is infinite for a law that estimates no disturbance. */
  readonly driftTime: number;
}

function divide(top: Complex, bottom: Complex): Complex {
  const square = bottom.size ** 2;
  return top.setProduct(top, new Complex().set(bottom.real / square, -bottom.imaginary / square));
}

export function complianceOf(gains: FullGains, dt: number): Compliance {
  const { pole, driftPole, drift, position, angle, command } = gains;
  const cos = Math.cos(PROBE * dt);
  const sin = Math.sin(PROBE * dt);
  const of = (real: number, imaginary = 0): Complex => new Complex().set(real, imaginary);
  const firstFilter = divide(of(Math.sqrt(1 - pole * pole)), of(cos - pole, sin));
  const allPass = divide(of(1 - pole * cos, -pole * sin), of(cos - pole, sin));
  const slowFilter = divide(of(1), of(cos - driftPole, sin));

  /** The law's whole gain on a signal, from those on the signal itself, on its filters and on the slow filter. */
  function gainOn(onSignal: readonly number[], onDrift: number): Complex {
    const sum = of(0);
    for (let i = onSignal.length - 1; i > 0; i--) sum.setProduct(sum, allPass).real += onSignal[i];
    sum.setProduct(sum, firstFilter).real += onSignal[0];
    sum.addProduct(slowFilter, of(onDrift), 1);
    return sum;
  }

  // On a servo axis, the command is the tilt.
  const onTilt = angle.length > 0 ? gainOn(angle, drift[1]) : gainOn([1, ...command], drift[2]);
  const ratio = divide(gainOn(position, drift[0]), onTilt);
  const drifts = drift.some((gain) => gain !== 0);
  if (drifts) ratio.setProduct(ratio, slowFilter.setProduct(slowFilter, of(cos - 1, sin)));
  const lead = (2 * DAMPING_RATIO) / Math.sqrt(BALL_GAIN * ratio.size);
  return {
    stiffness: ratio.size / Math.hypot(1, lead * PROBE),
    lead,
    driftTime: drifts ? dt / (1 - driftPole) : Infinity,
  };
}
