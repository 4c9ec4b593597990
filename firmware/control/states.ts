import type { ModeName } from "../../shared/protocol.js";

/** A motor that may be stalled or blind gets at most this share of `limits.current`. */
export const GENTLE = 0.7;
const FULL = 1;

// The watches, as bits. Each mechanism has those that its sensors allow.

/** Current-driven motors: the plate turns faster than `limits.rate`. */
export const RATE = 1;
/** Current-driven motors: the plate tilts beyond `limits.angle`. An unpowered plate rests beyond it, on a stop. */
export const ANGLE = 2;
/** Current-driven motors: `GENTLE` or more for 0.6 s, and the encoder stands still. See `StallWatch`. */
export const STALL = 4;
/** The plate does not answer a change of current, or the ball a steep tilt. See `MotorWatch` and `ServoWatch`. */
export const RESPONSE = 8;
/** Steppers: the mean tilt that holds the ball is so steep that steps must have been lost. */
export const DRIFT = 16;

/** What the motors may do in a state, and what looks on. */
export interface PoweredState {
  /** What the link calls it. */
  readonly mode: ModeName;
  /** Whether its commands count from a level plate. Homing then comes first. */
  readonly levelled: boolean;
  /** The largest current, as a share of `limits.current`. Servos and steppers set their own. */
  readonly cap: number;
  /** Whether servos and steppers may tilt further than they are told, to see if a still ball moves. */
  readonly probes: boolean;
  readonly watches: number;
}

/**
 * Every state in which the motors have power. A state whose cap is above `GENTLE` must watch for a `STALL`.
 * All states also end on the emergency stop, a late tick, a command that is no number, an exception, and a stepper's
 * switch that closes where it should not.
 */
// prettier-ignore
export const STATES = Object.freeze({
  nudge:     { mode: "nudge",  levelled: false, cap: GENTLE, probes: false, watches: RATE },
  arms:      { mode: "arms",   levelled: false, cap: GENTLE, probes: false, watches: 0 },
  homing:    { mode: "homing", levelled: false, cap: GENTLE, probes: false, watches: RATE },
  levelling: { mode: "homing", levelled: false, cap: FULL,   probes: false, watches: RATE | STALL },
  manual:    { mode: "manual", levelled: true,  cap: FULL,   probes: false, watches: RATE | STALL | ANGLE | RESPONSE },
  excite:    { mode: "excite", levelled: true,  cap: FULL,   probes: true,  watches: RATE | STALL | ANGLE | RESPONSE | DRIFT },
  learning:  { mode: "excite", levelled: true,  cap: FULL,   probes: true,  watches: RATE | STALL | ANGLE | RESPONSE | DRIFT },
  track:     { mode: "track",  levelled: true,  cap: FULL,   probes: true,  watches: RATE | STALL | ANGLE | RESPONSE | DRIFT },
  // A host's controller may leave the ball amiss, or keep the plate steep, with nothing wrong in the rig.
  driven:    { mode: "track",  levelled: true,  cap: FULL,   probes: false, watches: RATE | STALL | ANGLE | RESPONSE },
} satisfies Record<string, PoweredState>);

/**
 * A show's rest on servos. They have no power, so it is none of the `STATES`. But the rig will go on by itself, so it counts
 * as running, and all that ends those ends this.
 */
export const RESTING: PoweredState = Object.freeze({
  mode: "track",
  levelled: false,
  cap: 0,
  probes: false,
  watches: 0,
});
