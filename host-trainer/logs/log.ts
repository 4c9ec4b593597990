import type { Axis } from "../../shared/gains.js";

/** One axis's samples, one control step apart. Every array has the same length and only finite values. */
export interface Series {
  /** m (s) */
  position: Float64Array;
  /** m/s (v) */
  velocity: Float64Array;
  /** rad (α); all zero on a servo axis. */
  angle: Float64Array;
  /** rad/s (ω); all zero on a servo axis. */
  rate: Float64Array;
  /** A, or rad on a servo axis (u): applied from this sample until the next. */
  command: Float64Array;
}

export interface Stretch extends Series {
  /** How many samples are missing since the stretch before, if both are on one even clock. */
  gap?: number;
}

export interface AxisLog {
  /** The axis has no angle sensor, and its command is a tilt. */
  servo: boolean;
  /** Unbroken runs of samples. No transition joins two of them. Both axes have the same rows. */
  stretches: Stretch[];
}

/** Clean samples in SI units, from one or more log files. */
export interface Log {
  /** The step in s (Δt). */
  dt: number;
  axes: Partial<Record<Axis, AxisLog>>;
  /** From `# key: value` lines. */
  metadata: Record<string, string>;
  /** What was dropped, repaired or assumed. */
  warnings: string[];
}
