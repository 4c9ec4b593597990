import { AXES } from "../../../shared/gains.js";
import { BALL_GAIN, dot } from "../../../shared/numbers.js";
import { polynomialMatrix } from "../../../shared/path-polynomial.js";
import { isServoRig, type Settings } from "../../../shared/settings.js";
import { NEAR_RIM } from "../../../shared/thresholds.js";
import type { RigLink } from "../../link/rig-link.js";
import type { Sample } from "../../link/telemetry.js";
import { centreBall, keepBallWithin } from "../wait.js";
import type { Guide } from "./guide.js";
import { measureResponse } from "./response.js";
import { swayHertzIn, warnOfSway } from "./sway.js";

/** The level is measured in short stretches. On a small plate, a shaken ball seldom stays off the rim for all of them. */
const STRETCHES = 2;
const STRETCH_SECONDS = 4;
/** For each, in s. */
const PATIENCE = 15;

/** The tilt at which the ball does not accelerate. What the tilts do not explain of its path is a parabola. */
function levelOf(positions: readonly number[], tilts: readonly number[], dt: number): number {
  let velocity = 0;
  let travel = 0;
  const unexplained = positions.map((position, k) => {
    const rest = position - travel;
    velocity += BALL_GAIN * tilts[k] * dt;
    travel += velocity * dt;
    return rest;
  });
  const [curvature] = polynomialMatrix(3, positions.length, 1, dt);
  return (-2 * dot(curvature, unexplained)) / BALL_GAIN;
}

/**
 * Stretches of a ball that is clear of the rim. The plate shakes, since a sticky ball lies still at any tilt near
 * level. A ball that is too lively for that is only held in the middle.
 */
async function balance(link: RigLink, settings: Settings): Promise<Sample[][]> {
  await centreBall(link, settings, 1);
  await link.start("excite", 1);
  const stretches: Sample[][] = [];
  while (stretches.length < STRETCHES) {
    const stretch = await keepBallWithin(link, settings, NEAR_RIM, {
      seconds: STRETCH_SECONDS,
      limit: PATIENCE,
    });
    if (!stretch) return [...stretches, await centreBall(link, settings, STRETCH_SECONDS)];
    stretches.push(stretch);
  }
  return stretches;
}

/** Balances the ball, and returns the settings with the level and the motors' strength that this shows. */
export async function findLevel(link: RigLink, settings: Settings, guide: Guide): Promise<Settings> {
  const stretches = await balance(link, settings);
  warnOfSway(guide, settings, await swayHertzIn(stretches, settings));
  const levelled = { ...settings };
  const dt = settings["loop.stepMs"] / 1000;
  const servo = isServoRig(settings);
  AXES.forEach((axis, i) => {
    const runs = stretches.map((samples) => samples.map(({ axes }) => axes[i]));
    for (const steps of runs) {
      const positions = steps.map(({ position }) => position);
      const tilts = steps.map(({ command, angle }) => (servo ? command : angle));
      levelled[`calibration.${axis}.level`] += levelOf(positions, tilts, dt) / runs.length;
    }
    const response = servo ? undefined : measureResponse(runs, settings, axis);
    if (response !== undefined) levelled[`calibration.${axis}.response`] = response;
  });
  return levelled;
}
