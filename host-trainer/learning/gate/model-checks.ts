import type { Axis } from "../../../shared/gains.js";
import type { Log } from "../../logs/log.js";
import type { Evidence } from "../model/acceleration-fit.js";
import type { AxisFit } from "../model/fit.js";
import { describeResponses, isEvident } from "../responses.js";

const MIN_HELD_OUT_FIT = 0.1;
/** Three standard errors must fit well within the gain margin that the gate asks for. */
const MAX_UNCERTAINTY = 0.07;
/** Above this, the command that is mapped to an axis is surely the one that moves it. */
const CONVINCING_FIT = 0.6;

/** The weakest link on the way from the command to the ball. */
export function weakestEvidence({ ball, plate = ball }: AxisFit): Evidence {
  return {
    heldOutFit: Math.min(ball.heldOutFit, plate.heldOutFit),
    uncertainty: Math.max(ball.uncertainty, plate.uncertainty),
  };
}

function crossedRefusal(log: Log, axis: Axis, heldOutFit: number): string | undefined {
  if (heldOutFit >= CONVINCING_FIT || !log.axes.x || !log.axes.y) return undefined;
  const other = describeResponses(log).responses.find(
    (response) => response.command === axis && response.ball !== axis && response.moves,
  );
  return other && other.heldOutFit > heldOutFit
    ? `the command u_${axis} does not move this axis, but moves ${other.ball}: the axes are crossed. ` +
        "Swap u_x and u_y with --column, or on the rig."
    : undefined;
}

function responseRefusal({ ball, plate }: AxisFit): string | undefined {
  if (plate && !isEvident(plate)) {
    return "the command does not move the plate. Check the motor and the command's column, or shake harder.";
  }
  if (isEvident(ball)) return undefined;
  return plate
    ? "the plate's angle does not move the ball. Check the camera and the angle's column, or shake harder."
    : "the command does not move the ball. Check the servo and the command's column, or shake harder.";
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

/** Says why the model fitted to one axis of `log` cannot be trusted, or nothing if it can. */
export function modelRefusal(log: Log, axis: Axis, fit: AxisFit): string | undefined {
  const weakest = weakestEvidence(fit);
  return crossedRefusal(log, axis, weakest.heldOutFit) ?? responseRefusal(fit) ?? precisionRefusal(weakest);
}
