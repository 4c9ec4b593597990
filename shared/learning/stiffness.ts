// The costs that are tried on a rig.
import { sensorKind } from "../parts.js";
import type { Settings } from "../settings.js";
import type { Objective } from "./q-function.js";

/** The paper's weights on `[s − r, v, α, ω]`. */
export const PAPER_Q = Object.freeze([800, 0, 400, 0]);
/** Per rad². The angle's weight, which falls on a servo's command too, does most of the work. */
export const SERVO_R = 10;
/** For each 40 ms (γ). */
export const DISCOUNT = 0.999;
/** The tilt that costs as much as a motor's full current does. */
const FULL_TILT_RAD = 0.12;
/** A motor that sticks makes the ball hunt. So there, speed off the path costs as the error that it builds in this time. */
const DAMPING_SECONDS = 0.22;

type Weights = Pick<Objective, "Q" | "R">;

/** A cost for a motor of any size, in which the ball's error weighs `stiffness` times as much as in the paper's. */
export function stiffenedCost(
  stiffness: number,
  servo: boolean,
  limit: number,
): { Q: number[]; R: number; damping: number } {
  const [onError, ...others] = PAPER_Q;
  const R = servo ? SERVO_R : Number((PAPER_Q[2] * (FULL_TILT_RAD / limit) ** 2).toPrecision(3));
  return {
    Q: [stiffness * onError, ...others],
    R,
    damping: servo ? 0 : stiffness * onError * DAMPING_SECONDS ** 2,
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
