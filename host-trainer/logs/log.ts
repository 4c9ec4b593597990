import type { Axis } from "../../shared/gains.js";
import type { ColumnName } from "./names.js";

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

/** Where in the file a signal came from, as `(raw − zero) × scale`. */
export interface Origin {
  /** Of its column, from 1. */
  position: number;
  scale: number;
  /** What the scale was spelled as, if not as a number. */
  unit?: string;
  /** The file names a unit for it, which only a scale in digits overrules. */
  stated?: boolean;
  /** Missing unless the user gave one. */
  zero?: number;
  /** The user gave the scale as a number. */
  scaledByHand: boolean;
}

/** Some rows of one file, to scale but not repaired or resampled, so that each command is beside what it answered. */
export interface Excerpt {
  /** s */
  step: number;
  columns: Partial<Record<ColumnName, Float64Array>>;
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
  /** Of the first file, so that a message can spell the flag that mends a column. */
  origins?: Partial<Record<ColumnName, Origin>>;
  /** Why an axis's columns seem not to be what they are read as, with the cure. */
  doubts?: Partial<Record<Axis, string>>;
  /** One for each file, but none for the firmware's own recording. */
  excerpts?: (Excerpt | undefined)[];
}

/** Whether this program recorded the log, so that its columns mean what they say. */
export function isOwnRecording({ metadata }: Pick<Log, "metadata">): boolean {
  return "firmware" in metadata && "excitation" in metadata;
}
