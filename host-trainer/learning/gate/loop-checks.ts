import { GAIN_MARGIN } from "../../../shared/learning/evidence.js";
import { ifOffered, option } from "../../controls.js";
import type { Margins } from "../margins.js";
import type { Trial, Stress } from "../model/trial.js";
import type { Problem } from "../problem.js";

function describeLimits({ limit, halfWidth }: Problem): string {
  return (
    `a limit of ${limit.toPrecision(3)} and a half width of ${halfWidth.toPrecision(3)} m` +
    ifOffered(` (${option("limit")} and ${option("halfWidth")})`)
  );
}

function marginShortfall(
  { stable, delay, gainDown, gainUp }: Margins,
  spare: number,
  dt: number,
): string | undefined {
  if (!stable) return "is unstable on the fitted model";
  if (delay < spare) {
    const more = `${Math.round(1000 * spare)} ms`;
    return `turns unstable with ${spare === dt ? `one more step (${more}) of` : `${more} more`} sensor delay`;
  }
  if (gainDown > 1 - GAIN_MARGIN) return `turns unstable with ${100 * GAIN_MARGIN}% less actuator gain`;
  if (gainUp < 1 + GAIN_MARGIN) return `turns unstable with ${100 * GAIN_MARGIN}% more actuator gain`;
  return undefined;
}

/**
 * Says why gains are not safe on the fitted model, or nothing if they are.
 * `spareDelay` is how much more sensor delay they must stand, in s.
 */
export function loopRefusal<Gains>(
  trial: Trial<Gains>,
  gains: Gains,
  margins: Margins,
  spareDelay = trial.problem.dt,
): string | undefined {
  const shortfall = marginShortfall(margins, spareDelay, trial.problem.dt);
  if (shortfall) return `the closed loop ${shortfall}.`;
  return trial.run(gains) === Infinity
    ? `the gains lose the ball on the fitted model, with ${describeLimits(trial.problem)}.`
    : undefined;
}

/**
 * The trial again with a weaker actuator, and with larger moves, each in both directions. Gains that are stable
 * for small errors can still swing the ball off once the command saturates, which no linear margin shows.
 */
const STRESSES: readonly Stress[] = [1, -1].flatMap((sign) => [
  { gainFactor: 1 - GAIN_MARGIN, courseFactor: sign },
  { gainFactor: 1, courseFactor: sign * (1 + GAIN_MARGIN) },
]);

export function survivesStress<Gains>(trial: Trial<Gains>, gains: Gains): boolean {
  return STRESSES.every((stress) => trial.run(gains, stress) < Infinity);
}

/** Says why gains have too little in reserve for large moves, or nothing if they have enough. */
export function stressRefusal<Gains>(trial: Trial<Gains>, gains: Gains): string | undefined {
  return survivesStress(trial, gains)
    ? undefined
    : `the gains lose the ball on the fitted model with ${100 * GAIN_MARGIN}% less actuator gain or ` +
        `${100 * GAIN_MARGIN}% larger moves, with ${describeLimits(trial.problem)}.`;
}
