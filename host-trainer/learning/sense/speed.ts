import type { Series } from "../../logs/log.js";
import { type BallFit, fitBall } from "../model/ball-fit.js";
import { isEvident } from "../model/acceleration-fit.js";
import { changes } from "./levels.js";
import type { Rolling } from "./rolling.js";

/** A tilt that predicts this share of the acceleration is a tilt. */
const SURELY_TILT = 0.9;
/** The sum must fix the gain this much more closely than the command itself does. */
const CLEARER = 0.8;

/** How each command's running sum changes, and the ball with it. The sum itself drifts with any error in the speed. */
export function changesOfSum(ballRows: readonly Series[], dt: number): Series[] {
  const summed = ballRows.map((series) => {
    let tilt = 0;
    return { ...series, command: series.command.map((speed) => (tilt += speed * dt)) };
  });
  return changes(summed, dt);
}

/** The fit to the running sum of a servo axis's command, if the ball answers that and not the command itself. */
export function fitAsSpeed({ ballRows, fit }: Rolling, servo: boolean, dt: number): BallFit | undefined {
  const rows = servo && fit.evidence.heldOutFit < SURELY_TILT ? changesOfSum(ballRows, dt) : [];
  if (rows.length === 0) return undefined;
  const asSpeed = fitBall(rows, dt, true);
  const { heldOutFit, uncertainty } = asSpeed.evidence;
  if (!isEvident(asSpeed.evidence) || heldOutFit < fit.evidence.heldOutFit) return undefined;
  return uncertainty < CLEARER * fitBall(changes(ballRows, dt), dt, true).evidence.uncertainty
    ? asSpeed
    : undefined;
}
