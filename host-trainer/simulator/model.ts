import type { Settings } from "../../shared/settings.js";
import type { CostWeights } from "../run.js";

/** The integration step, in s. */
export const PHYSICS_STEP = 0.001;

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
  /** The whole slack between the drive, with its encoder, and the plate, in rad. None by default. */
  backlash?: number;
  /** What it takes to start a plate that is at rest, in units of u. By default, `motorFriction`. */
  motorStiction?: number;
  /** A plate that is not flat. Flat by default. */
  warp?: Warp;
}

/** Heights in m over the plate's centre, for a square or round plate. */
export interface Warp {
  /** Of the middle of each edge. A dome's is negative. */
  dish: number;
  /** Of the back right and front left corners. The other two lie as far below. */
  twist: number;
}

/** A lightly damped mode of vibration. */
export interface Resonance {
  hertz: number;
  /** The damping ratio. */
  damping: number;
}

/** A camera on a springy mast, which the plate's motion shakes. */
export interface Sway extends Resonance {
  /** How far a sudden tilt throws the picture, in m on the plate per rad. Either sign. */
  shift: number;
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
  sway?: Sway;
  /** Each frame takes up to this share longer than `framesPerSecond` says, at random. */
  unevenness?: number;
  /** The delay slowly wanders between `delay` and this many s more. */
  wander?: number;
  /** How often a second the frames stop coming, and for up to how many s. */
  outages?: { perSecond: number; seconds: number };
}

/** What the builder got wrong. Reversals are by plate axis. */
export interface Wiring {
  motorsCrossed: boolean;
  encodersCrossed: boolean;
  motorReversed: Pair<boolean>;
  encoderReversed: Pair<boolean>;
}

/** One arm of a `Linkage`. Its shaft's angle is in rad from the middle of its travel, and positive raises the plate. */
export interface SimulatedArm {
  /** The plate's tilt along x and y, and its sideways shift in m, per unit of the sine of the shaft's angle. */
  tilt: Pair;
  shift: Pair;
  /** A longer pulse, or a step with DIR high, lowers the plate. */
  reversed: boolean;
  /** Where a servo's horn sits at its middle pulse, or a stepper's coils pull at power-up, in rad of the shaft. */
  offset: number;
}

/** Servos or steppers under a plate, in the order of their pins. Angles are the shafts', in rad. */
export interface Linkage {
  arms: readonly SimulatedArm[];
  /** The whole slack between a shaft and the plate. */
  backlash: number;
  /** A servo's time constant in s, its top speed in rad/s, and the error that it ignores. */
  lag: number;
  topSpeed: number;
  deadband: number;
  /** A servo's goal moves in steps of this size, as under coarse PWM. */
  resolution?: number;
  /** The share of their speed that servos lose to a weak supply, when all of them run flat out. */
  sag?: number;
  /** How fast an arm with no power sinks to its rest, in rad/s. A servo's gears mostly hold it. */
  sinking: number;
}

/** A 4-wire resistive panel. Its X sheet runs across the plate's width. */
export interface PanelModel {
  /** In Ω: of the X and the Y sheet from end to end, and of the ball's contact. */
  sheets: Pair;
  contact: number;
  /** The standard deviation of a position, in m. */
  noise: number;
  /** How often a second a light ball loses contact, and for how many s on average. */
  dropouts: number;
  dropoutTime: number;
  /** The share of readings that are far off. */
  spikeRate: number;
  /** The share by which the edges bow outward in the readings, at the corners. Inward if negative. */
  bow?: number;
  /** For each sheet, whether its two wires are swapped. */
  reversed: Pair<boolean>;
}

/** A simulated rig. `settings` says which devices sit on which pins, and how large the plate is. */
export interface RigModel {
  settings: Settings;
  mechanics: Mechanics;
  optics: Optics;
  wiring: Wiring;
  cost: CostWeights;
  /** For any rig but a gimbal that is set up from its corners. Of `mechanics`, the ball and the lean remain. */
  linkage?: Linkage;
  /** For a rig with a touch panel, in place of `optics`. */
  panel?: PanelModel;
}
