import { AXES } from "../../../shared/gains.js";
import { BALL_GAIN, dot } from "../../../shared/numbers.js";
import { fitMatrix } from "../../../shared/reference-fit.js";
import { isServoRig, type Settings } from "../../../shared/settings.js";
import type { RigLink } from "../../link/rig-link.js";
import { centreBall } from "../wait.js";

const SECONDS = 8;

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
  const [curvature] = fitMatrix(3, positions.length, 1, dt);
  return (-2 * dot(curvature, unexplained)) / BALL_GAIN;
}

/** Balances the ball in the middle, and returns the settings with the level that this shows. */
export async function findLevel(link: RigLink, settings: Settings): Promise<Settings> {
  const samples = await centreBall(link, settings, SECONDS);
  const levelled = { ...settings };
  AXES.forEach((axis, i) => {
    const positions = samples.map(({ axes }) => axes[i].position);
    const tilts = samples.map(({ axes }) => (isServoRig(settings) ? axes[i].command : axes[i].angle));
    levelled[`calibration.${axis}.level`] += levelOf(positions, tilts, settings["loop.stepMs"] / 1000);
  });
  return levelled;
}
