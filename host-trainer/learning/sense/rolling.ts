import type { AxisLog, Series, Stretch } from "../../logs/log.js";
import { type BallFit, ballStretches, fitBall } from "../model/ball-fit.js";
import { isEvident } from "../model/acceleration-fit.js";
import { findFreeRange, freeFlights } from "./ends.js";
import type { FreeRange } from "../rows/rim.js";
import { atLastLevel, changes, findShifts, type Shift } from "./levels.js";

/** How the ball rolls along one axis, with what had to be set aside to see it. */
export interface Rolling {
  /** The axis's rows, all at the last level. */
  stretches: readonly Stretch[];
  /** Those that the fit used, with their lead-ins. */
  ballRows: Series[];
  fit: BallFit;
  shifts: Shift[];
  /** Missing if the ball rolls freely wherever it is not at rest against a rim. */
  free?: FreeRange;
}

/**
 * A fit that predicts this share of the acceleration has nothing to mend. Less will do in the firmware's own log, since
 * it keeps the ball from the ends.
 */
const SOUND_FIT = Object.freeze({ any: 0.8, own: 0.3 });
/** Mending must leave a fit that predicts this much. */
const MENDED_FIT = 0.2;
/** It must also bring the gain's uncertainty down to this share, or predict this much more. */
const WORTHWHILE = Object.freeze({ error: 0.5, fit: 0.3 });

/** The standard error of the ball's gain, in m/s² per rad. */
function gainError({ ball, evidence }: BallFit): number {
  return Math.abs(ball.ballGain) * evidence.uncertainty || Infinity;
}

/** Whether a fit is good, and so much better than another that chance cannot have made it so. */
function isClearlyBetter(fit: BallFit, than: BallFit): boolean {
  const { heldOutFit, uncertainty } = fit.evidence;
  if (!isEvident(fit.evidence) || heldOutFit < MENDED_FIT) return false;
  if (gainError(fit) < WORTHWHILE.error * gainError(than)) return true;
  // An end throws the ball back against the tilt that sent it there, which can pass for a gain of the other sign.
  const needed = fit.ball.ballGain * than.ball.ballGain < 0 ? 0 : WORTHWHILE.fit;
  return (
    heldOutFit > than.evidence.heldOutFit + needed &&
    (needed === 0 || uncertainty < than.evidence.uncertainty)
  );
}

/**
 * Fits the ball's response, or gives nothing if no stretch is long enough. Where the fit is poor, it tries whether the
 * level shifts, and whether the ball bounces between close ends. `across` is the other axis, whose rim counts too.
 */
export function findRolling(
  { servo, stretches }: AxisLog,
  dt: number,
  across?: readonly Stretch[],
  isOwnLog = false,
): Rolling | undefined {
  const ballRows = ballStretches(stretches, dt, across);
  if (ballRows.length === 0) return undefined;
  const plain: Rolling = { stretches, ballRows, fit: fitBall(ballRows, dt, servo), shifts: [] };

  const levelled = ({ fit }: Pick<Rolling, "fit">): Rolling => {
    const shifts = findShifts(stretches, fit, dt);
    if (shifts.length === 0) return plain;
    const level = atLastLevel(stretches, shifts, servo);
    const rows = ballStretches(level, dt, across);
    return { stretches: level, ballRows: rows, fit: fitBall(rows, dt, servo), shifts };
  };
  const withShifts = (rolling: Rolling): Rolling => {
    const rows = changes(ballRows, dt);
    const fit = rows.length > 0 ? fitBall(rows, dt, servo) : undefined;
    // Levels are made to suit the fit, so it must stand without them.
    if (!fit || !isEvident(fit.evidence)) return rolling;
    const first = levelled({ fit });
    return isClearlyBetter(first.fit, rolling.fit) ? levelled(first) : rolling;
  };
  const betweenEnds = (rolling: Rolling): Rolling => {
    const free = findFreeRange(rolling.ballRows, dt, servo);
    const rows = free ? freeFlights(rolling.ballRows, free, dt) : [];
    return rows.length > 0 ? { ...rolling, ballRows: rows, fit: fitBall(rows, dt, servo), free } : rolling;
  };
  return [withShifts, betweenEnds].reduce((rolling, mend) => {
    if (rolling.fit.evidence.heldOutFit >= SOUND_FIT[isOwnLog ? "own" : "any"]) return rolling;
    const mended = mend(rolling);
    return isClearlyBetter(mended.fit, rolling.fit) ? mended : rolling;
  }, plain);
}
