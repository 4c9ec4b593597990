// The costs that are tried on a rig, and how their trials are judged.
import { commandLimit } from "../mixing.js";
import { sensorKind } from "../parts.js";
import { isServoRig, type Settings } from "../settings.js";
import type { Objective } from "./q-function.js";

/** The paper's weights on `[s − r, v, α, ω]`. */
export const PAPER_Q = Object.freeze([800, 0, 400, 0]);
/** Per rad². The angle's weight, which falls on a servo's command too, does most of the work. */
export const SERVO_R = 10;
/** For each 40 ms (γ). */
export const DISCOUNT = 0.999;
/** The tilt, in rad, that costs as much as a motor's full current does. */
const FULL_TILT = 0.12;
/** A motor that sticks makes the ball hunt. So there, speed off the path costs as the error that it builds in so many s. */
const DAMPING_TIME = 0.22;

type Weights = Pick<Objective, "Q" | "R">;

/** A cost for a motor of any size, in which the ball's error weighs `stiffness` times as much as in the paper's. */
export function stiffenedCost(
  stiffness: number,
  servo: boolean,
  limit: number,
): { Q: number[]; R: number; damping: number } {
  const [onError, ...others] = PAPER_Q;
  const R = servo ? SERVO_R : Number((PAPER_Q[2] * (FULL_TILT / limit) ** 2).toPrecision(3));
  return {
    Q: [stiffness * onError, ...others],
    R,
    damping: servo ? 0 : stiffness * onError * DAMPING_TIME ** 2,
  };
}

/** Stiffer gains can ring near the rim, where a tilt itself moves the ball in a camera's picture. A panel has none. */
const STIFFEST = Object.freeze({ camera: 100, panel: 300 });

/** The greatest stiffness that is trusted with no trial near the rim. */
export function stiffestFor(settings: Settings): number {
  return STIFFEST[sensorKind(settings) === "touch" ? "panel" : "camera"];
}

/** The weights on `[s − r, v, α, ω]` and `u`. On a servo axis the angle's weight falls on the command. */
export function axisCost({ Q, R }: Weights, servo: boolean): Weights {
  return servo ? { Q: [Q[0], Q[1], 0, 0], R: R + Q[2] } : { Q, R };
}

/** As shares of the command's limit. A servo moves with every change, while a plate's inertia smooths a current. */
const MAX_ROUGHNESS = Object.freeze({ servo: 0.08, motor: 0.1 });

/** A command that changes by more than this a step, RMS, buzzes and wears the motors. */
export function roughnessBound(settings: Settings): number {
  return MAX_ROUGHNESS[isServoRig(settings) ? "servo" : "motor"] * commandLimit(settings);
}

/**
 * Stiffer gains do no harm while their error is below this factor on that of softer ones. A lap shows neither the
 * hunting at rest nor the error in a step, which stiffer gains lessen.
 */
export const HARMLESS = 1.15;

/** How a pair of laws did on a lap. */
export interface LapScore {
  /** The RMS distance from the path, in m. */
  error: number;
  /** The RMS change of the rougher axis's command, as a share of that allowed. */
  roughness: number;
}

/** A smooth lap beats a rough one, and of two alike the closer one wins. */
export function isWorse(lap: LapScore, other: LapScore): boolean {
  return lap.roughness > 1 === other.roughness > 1 ? lap.error > other.error : lap.roughness > 1;
}
