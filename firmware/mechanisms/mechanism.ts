import type { Fault, ModeName } from "../../shared/protocol.js";
import type { Ball } from "../control/ball.js";
import type { Mode } from "../control/modes/mode.js";
import type { PlateAxis } from "../control/plate-axis.js";
import type { PoweredState } from "../control/states.js";
import type { Actuator } from "../drivers/actuator.js";

export type Trip = Exclude<Fault, "none">;

/** How fast a `Tilt`'s target moves unless told otherwise, in rad/s. */
export const TILT_SPEED = 0.5;

/** Holds one axis of the plate at an angle, with no learned gains. */
export interface Tilt {
  readonly axis: PlateAxis;
  /** The command per rad of error. */
  readonly stiffness: number;
  /** The angle that the plate was last sent to, in rad. */
  readonly sentTo: number;
  /** Takes over from wherever the plate is. */
  reset(): void;
  /** Sets the axis's command to move toward `goal` at `speed`. `shake` is added to the target at once. */
  steer(goal: number, shake?: number, speed?: number): void;
  /** Holds another controller's command to what the plate can take without a trip. */
  restrain(): void;
}

/** Servos or steppers, as seen by a mode that places each arm itself. */
export interface PlacedArms {
  readonly actuators: readonly Actuator[];
  /** A bit for each limit switch that is closed. */
  readonly switches: number;
  /** Whether the mode has placed the arms itself in this step. */
  placed: boolean;
  /** Where an arm stands under a level plate. */
  levelOf(arm: number): number;
}

/** Whatever tilts the plate. It takes two commands, and lists hold x, then y. No method may allocate. */
export interface Mechanism {
  readonly axes: readonly PlateAxis[];
  readonly tilts: readonly Tilt[];
  /** Homing, which ends with a level plate unless `levelling` follows, and what setup needs before either. */
  readonly modes: Partial<Record<ModeName | "levelling", Mode>>;
  /** Whether the plate is too slow for a law to win the ball back from the rim. */
  readonly sluggish: boolean;
  /** A bit for each limit switch that is closed. */
  readonly switches?: number;
  /** Keeps to this state's cap, watches and probing, until the next state or `release`. */
  enter(state: PoweredState): void;
  /** Every tick, first. Returns the trip that the plate's motion calls for. */
  sense?(passed: number): Trip | undefined;
  /** Every step, before the mode's. */
  beginStep?(): void;
  /** Saturates each axis's command and applies it. Calls within one step share that step's slew limit. */
  drive(): void;
  /** Every tick with the motors on, last. */
  move?(passed: number): Trip | undefined;
  /** Every step with the motors on, once they have all that is theirs. Returns the trip that a watch calls for. */
  watch(ball: Ball): Trip | undefined;
  /** Takes the power off. With `doubtful`, what it knew of its zero no longer counts. */
  release(doubtful: boolean): void;
}
