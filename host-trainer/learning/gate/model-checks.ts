import type { Axis } from "../../../shared/gains.js";
import { MAX_UNCERTAINTY } from "../../../shared/learning/evidence.js";
import { ifOffered, option } from "../../controls.js";
import { type Evidence, isEvident } from "../model/acceleration-fit.js";
import type { AxisFit } from "../model/fit.js";
import type { BallResponse } from "../model/responses.js";

export const MIN_HELD_OUT_FIT = 0.05;
/** Above this, the command that is mapped to an axis is surely all that moves it. */
const CONVINCING_FIT = 0.9;
/** The most that a command may move the other axis, as a share of its own: a camera turned by 22°. */
export const MAX_CROSS_SHARE = 0.4;
/** A turned camera accounts for much of what an axis's own command leaves unexplained; a warped plate does not. */
const MIN_CROSS_FIT = 0.3;

/** The evidence that the tilt moves the ball, and that a current moves the plate. */
export type Links = Pick<AxisFit, "ball" | "plate">;

/** The weakest link on the way from the command to the ball. */
export function weakestEvidence({ ball, plate = ball }: Links): Evidence {
  return {
    heldOutFit: Math.min(ball.heldOutFit, plate.heldOutFit),
    uncertainty: Math.max(ball.uncertainty, plate.uncertainty),
  };
}

export const crossedWords = (axis: Axis, other: Axis): string =>
  `the command u_${axis} does not move this axis, but moves ${other}: the axes are crossed. ` +
  `Swap u_x and u_y ${ifOffered(`with ${option("columns")}, or `)}on the rig.`;

export const coupledWords = (axis: Axis, other: Axis): string =>
  `the command u_${axis} moves the ball along ${other} as well as ${axis}, so the axes cannot be ` +
  "controlled one by one. Line the sensor up with the plate, or calibrate it.";

/** Says that an axis's command moves the other axis, if it does. `responses` is called if needed. */
export function mappingRefusal(
  axis: Axis,
  fit: AxisFit,
  responses: () => readonly BallResponse[],
): string | undefined {
  if (weakestEvidence(fit).heldOutFit >= CONVINCING_FIT) return undefined;
  const moved = responses().filter(({ command, moves }) => command === axis && moves);
  const own = moved.find(({ ball }) => ball === axis);
  const other = moved.find(({ ball }) => ball !== axis);
  if (!other) return undefined;
  const crossShare = own ? Math.abs(other.gain / own.gain) : Infinity;
  if (crossShare > 1 / MAX_CROSS_SHARE) return crossedWords(axis, other.ball);
  return crossShare > MAX_CROSS_SHARE && other.heldOutFit > MIN_CROSS_FIT
    ? coupledWords(axis, other.ball)
    : undefined;
}

function responseRefusal({ ball, plate }: Links): string | undefined {
  if (plate && !isEvident(plate)) {
    return "the command does not move the plate. Check the motor and the command's column, or shake harder.";
  }
  if (isEvident(ball)) return undefined;
  return plate
    ? "the plate's angle does not move the ball. Check the sensor and the angle's column, or shake harder."
    : "the command does not move the ball. Check the motor and the command's column, or shake harder.";
}

function precisionRefusal({ heldOutFit, uncertainty }: Evidence): string | undefined {
  const percent = (share: number): string => `${Math.round(100 * share)}%`;
  if (heldOutFit < MIN_HELD_OUT_FIT) {
    return (
      `the fitted model predicts only ${percent(heldOutFit)} of the acceleration in held-out rows, ` +
      `where ${percent(MIN_HELD_OUT_FIT)} is needed. Shake harder, and check that nothing else pushes the ball.`
    );
  }
  return uncertainty > MAX_UNCERTAINTY
    ? `the log fixes the command's effect only to ±${percent(uncertainty)}. Record longer, or shake harder.`
    : undefined;
}

/** Says why the way from the command to the ball is not known well enough, or nothing if it is. */
export function evidenceRefusal(links: Links): string | undefined {
  return responseRefusal(links) ?? precisionRefusal(weakestEvidence(links));
}
