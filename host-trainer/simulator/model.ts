import type { Settings } from "../../shared/settings.js";
import type { CostWeights } from "../run.js";

/** A value for x, and one for y. */
export type Pair<Value = number> = readonly [Value, Value];

/**
 * Each axis follows, with u in A or on a servo rig in rad:
 *
 *     s̈ = ballGain · sin α − rolling friction + centrifugal terms
 *     α̈ = motorGain · (u + imbalance − motor friction + coupling · the other u)
 *          − damping · α̇ + topHeavy · α + ballWeight · s
 */
export interface Mechanics {
  /** m/s² per rad */
  ballGain: number;
  /** rad/s² per unit of u */
  motorGain: number;
  /** 1/s */
  damping: number;
  /** 1/s². A servo's own position loop makes it `−motorGain`. */
  topHeavy: number;
  /** rad/s² per m */
  ballWeight: number;
  /** In units of u, as is `motorFriction`. */
  imbalance: Pair;
  motorFriction: number;
  /** m/s² */
  rollingFriction: number;
  coupling: number;
  /** From the middle of the plate's travel to each stop, in rad. */
  stop: number;
  /** The true tilt in the middle of the travel, in rad: no desk is level. */
  lean: Pair;
}

export interface Optics {
  /** On the camera's own clock. */
  framesPerSecond: number;
  /** From the picture to its first byte, in s. */
  delay: number;
  /** The standard deviation of a position, in m. */
  noise: number;
  /** The share of frames that never come. */
  dropRate: number;
  /** About the line of sight, in rad. */
  rotation: number;
  /** How much smaller the plate's far edge looks than its middle, as a share. */
  keystone: number;
}

/** What the builder got wrong. Reversals are by plate axis. */
export interface Wiring {
  motorsCrossed: boolean;
  encodersCrossed: boolean;
  motorReversed: Pair<boolean>;
  encoderReversed: Pair<boolean>;
}

/** A simulated rig. `settings` says which devices sit on which pins, and how large the plate is. */
export interface RigModel {
  settings: Settings;
  mechanics: Mechanics;
  optics: Optics;
  wiring: Wiring;
  cost: CostWeights;
}
