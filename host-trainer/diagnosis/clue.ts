export const CAUSES = Object.freeze([
  "delay",
  "noise",
  "backlash",
  "stiction",
  "saturation",
  "dropouts",
  "calibration",
] as const);
export type Cause = (typeof CAUSES)[number];

/** One thing that was measured, against what a sound rig has. */
export interface Measurement {
  cause: Cause;
  /** What it is, in a few words. */
  name: string;
  unit: "m" | "s" | "rad" | "A" | "share";
  /** Missing if this run does not show it. */
  value?: number;
  /** The most that counts as sound. */
  limit: number;
}

export interface Finding {
  cause: Cause;
  evidence: string;
  cure: string;
  /** Other causes that would explain the same data. If there are any, the run cannot tell which it is. */
  alike: Cause[];
}

/** A measurement, and what to say if it is past its limit. */
export interface Clue extends Measurement {
  fault?: Omit<Finding, "cause">;
  /** Roughly how much it upsets the ball, as a tilt in rad. This puts the findings in order. */
  weight: number;
}

/** In rad per m: the tilt with which a typical loop answers an error. */
export const TYPICAL_STIFFNESS = 0.7;

export function percent(share: number): string {
  return `${(100 * share).toFixed(share > 0 && share < 0.1 ? 1 : 0)}%`;
}
