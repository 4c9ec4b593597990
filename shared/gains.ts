import { crc32 } from "./checksums.js";
import { areModerate, type FullGains, fullGainsProblem } from "./full-gains.js";
import { atOnce, type Sliced } from "./slices.js";

export const AXES = Object.freeze(["x", "y"] as const);
export type Axis = (typeof AXES)[number];

/** The device's fixed room. */
export const MAX_HORIZON = 64;
export const MAX_HISTORY = 16;
export const MIN_STEP_MS = 10;
export const MAX_STEP_MS = 100;

/**
 * One axis's plain gains, in SI units:
 * `u[k] = −(state·[s, v, α, ω] + history·[u[k−1], u[k−2], …] + reference·p + offset)`, then saturated.
 */
export interface AxisGains {
  /** On ball position (m), ball velocity (m/s), plate angle (rad) and plate rate (rad/s). */
  state: number[];
  /** On past saturated commands, newest first. */
  history: number[];
  /** On the polynomial `p` through the path ahead, highest power first. With one gain, `p = [r[k]]`. */
  reference: number[];
  offset: number;
  /** How many path samples the polynomial follows (h). */
  horizon: number;
  /** The polynomial weighs sample `i` by `beta ** i` (β). */
  beta: number;
  /** Adds `integral · ∫(s − r) dt` inside the bracket. For PID controllers; LSPI leaves it out. */
  integral?: number;
}

export interface Gains {
  /** The control step in s (Δt). */
  dt: number;
  /** The plain gains. Empty if there is only the full law. */
  axes: Partial<Record<Axis, AxisGains>>;
  /** The full law, which the rig runs in place of the plain gains. Read it through `fullGainsOf`. */
  law?: Partial<Record<Axis, FullGains>>;
}

/** A checksum of plain gains, as the rig holds them. */
export function sealOf(gains: AxisGains): number {
  const { state, history, reference, offset, horizon, beta, integral = 0 } = gains;
  // JSON writes −0 as 0.
  const numbers = [...state, ...history, ...reference, offset, horizon, beta, integral].map(
    (gain) => gain + 0,
  );
  return crc32(new Uint8Array(Float32Array.from(numbers).buffer)) >>> 0;
}

/** An axis's full law, unless its plain gains were edited since: whoever did that means those to run. */
export function fullGainsOf({ axes, law }: Gains, axis: Axis): FullGains | undefined {
  const [plain, full] = [axes[axis], law?.[axis]];
  return full?.seal === undefined || (plain && sealOf(plain) === full.seal) ? full : undefined;
}

/** The axes that have a controller of either kind. */
export function steeredAxes(gains: Gains): Axis[] {
  return AXES.filter((axis) => gains.axes[axis] ?? fullGainsOf(gains, axis));
}

/** A servo axis commands tilt in rad and has no angle sensor; any other commands current in A. */
export function isServoAxis(gains: AxisGains): boolean {
  return gains.state[2] === 0 && gains.state[3] === 0;
}

/** For each controller in the gains, plain or full, whether it is for a servo axis. */
export function servoFlags(gains: Gains): boolean[] {
  return AXES.flatMap((axis) => {
    const [plain, full] = [gains.axes[axis], fullGainsOf(gains, axis)];
    return [...(plain ? [isServoAxis(plain)] : []), ...(full ? [full.angle.length === 0] : [])];
  });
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
  return areModerate(state.concat(history, reference, offset, integral)) ? undefined : "gains must be finite";
}

/** Says why the device has no room for these gains, or nothing if it has. */
export function gainsProblem(gains: Gains): string | undefined {
  return atOnce(checkingGains(gains));
}

/** `gainsProblem`, a law at a time. */
export function* checkingGains(gains: Gains): Sliced<string | undefined> {
  const { dt, axes, law } = gains;
  const stepMs = Math.round(dt * 1000);
  if (!(stepMs >= MIN_STEP_MS && stepMs <= MAX_STEP_MS)) {
    return `dt must be from ${MIN_STEP_MS / 1000} to ${MAX_STEP_MS / 1000} s`;
  }
  if (steeredAxes(gains).length === 0) return "axes must hold x, y or both";
  for (const axis of AXES) {
    const problem = axes[axis] && axisProblem(axes[axis]);
    if (problem) return `axes.${axis}: ${problem}`;
    yield;
    const fullProblem = law?.[axis] && fullGainsProblem(law[axis]);
    if (fullProblem) return `law.${axis}: ${fullProblem}`;
    yield;
  }
  return undefined;
}
