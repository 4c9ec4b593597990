export const AXES = Object.freeze(["x", "y"] as const);
export type Axis = (typeof AXES)[number];

/** The device's fixed room. */
export const MAX_HORIZON = 64;
export const MAX_HISTORY = 16;
export const MIN_STEP_MS = 10;
export const MAX_STEP_MS = 100;

/**
 * One axis's control law, in SI units:
 * `u[k] = −(state·[s, v, α, ω] + history·[u[k−1], u[k−2], …] + reference·p + offset)`, then saturated.
 */
export interface AxisGains {
  /** On ball position (m), ball velocity (m/s), plate angle (rad) and plate rate (rad/s). */
  state: number[];
  /** On past saturated commands, newest first. */
  history: number[];
  /** On the polynomial fit `p` of the path ahead, highest power first. With one gain, `p = [r[k]]`. */
  reference: number[];
  offset: number;
  /** How many path samples the fit sees (h). */
  horizon: number;
  /** The fit weighs sample `i` by `beta ** i` (β). */
  beta: number;
  /** Adds `integral · ∫(s − r) dt` inside the bracket. For PID controllers; LSPI leaves it out. */
  integral?: number;
}

export interface Gains {
  /** The control step in s (Δt). */
  dt: number;
  axes: Partial<Record<Axis, AxisGains>>;
}

/** A servo axis commands tilt in rad and has no angle sensor; any other commands current in A. */
export function isServoAxis(gains: AxisGains): boolean {
  return gains.state[2] === 0 && gains.state[3] === 0;
}

function axisProblem(gains: AxisGains): string | undefined {
  const { state, history, reference, offset, horizon, beta, integral = 0 } = gains;
  if (state.length !== 4) return "state must hold 4 gains";
  if (history.length > MAX_HISTORY) return `history must hold at most ${MAX_HISTORY} gains`;
  if (reference.length < 1 || reference.length > 3) return "reference must hold 1 to 3 gains";
  if (!Number.isInteger(horizon) || horizon < reference.length || horizon > MAX_HORIZON) {
    return `horizon must be a whole number from ${reference.length} to ${MAX_HORIZON}`;
  }
  if (!(beta >= Math.fround(0.01) && beta <= 1)) return "beta must be from 0.01 to 1";
  const all = [...state, ...history, ...reference, offset, integral];
  return all.every((gain) => Math.abs(gain) < 1e30) ? undefined : "gains must be finite";
}

/** Says why the device has no room for these gains, or nothing if it has. */
export function gainsProblem({ dt, axes }: Gains): string | undefined {
  const stepMs = Math.round(dt * 1000);
  if (!(stepMs >= MIN_STEP_MS && stepMs <= MAX_STEP_MS)) {
    return `dt must be from ${MIN_STEP_MS / 1000} to ${MAX_STEP_MS / 1000} s`;
  }
  if (!axes.x && !axes.y) return "axes must hold x, y or both";
  for (const axis of AXES) {
    const problem = axes[axis] && axisProblem(axes[axis]);
    if (problem) return `axes.${axis}: ${problem}`;
  }
  return undefined;
}
