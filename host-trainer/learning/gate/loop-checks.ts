import type { AxisGains } from "../../../shared/gains.js";
import type { Margins } from "../model/margins.js";
import type { Trial } from "../model/trial.js";

/** The loop must stay stable with this share more, and less, actuator gain. */
export const GAIN_MARGIN = 0.25;

function marginShortfall({ stable, delay, gainDown, gainUp }: Margins, dt: number): string | undefined {
  if (!stable) return "is unstable on the fitted model";
  if (delay < dt) return `turns unstable with one more step (${Math.round(1000 * dt)} ms) of camera delay`;
  if (gainDown > 1 - GAIN_MARGIN) return `turns unstable with ${100 * GAIN_MARGIN}% less actuator gain`;
  if (gainUp < 1 + GAIN_MARGIN) return `turns unstable with ${100 * GAIN_MARGIN}% more actuator gain`;
  return undefined;
}

/** Says why gains are not safe on the fitted model, or nothing if they are. `cure` is what to do about margins. */
export function loopRefusal(
  trial: Trial,
  gains: AxisGains,
  margins: Margins,
  cure: string,
): string | undefined {
  const shortfall = marginShortfall(margins, trial.model.dt);
  if (shortfall) return `the closed loop ${shortfall}. ${cure}`;
  const { limit, halfWidth } = trial.problem;
  return trial.run(gains) === Infinity
    ? `the gains lose the ball on the fitted model, with a command limit of ${limit.toPrecision(3)} and a half ` +
        `width of ${halfWidth.toPrecision(3)} m. Check --limit and --half-width. ${cure}`
    : undefined;
}
