import { AXES } from "../../../shared/gains.js";
import { BALL_GAIN, dot } from "../../../shared/numbers.js";
import { fitMatrix } from "../../../shared/reference-fit.js";
import { isServoRig, type Settings } from "../../../shared/settings.js";
import type { RigLink } from "../../link/rig-link.js";
import { centreBall, keepBallWithin } from "../wait.js";
import { measureResponse } from "./response.js";

const SECONDS = 8;
/** As a share of the half width. */
const CLEAR_OF_RIM = 0.9;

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

/**
 * Balances the ball, and returns the settings with the level and the motors' strength that this shows. The plate shakes meanwhile, since a
 * sticky ball lies still at any tilt near level.
 */
export async function findLevel(link: RigLink, settings: Settings): Promise<Settings> {
  await centreBall(link, settings);
  await link.start("excite", 1);
  const samples = await keepBallWithin(link, settings, CLEAR_OF_RIM, SECONDS);
  const levelled = { ...settings };
  const dt = settings["loop.stepMs"] / 1000;
  const servo = isServoRig(settings);
  AXES.forEach((axis, i) => {
    const steps = samples.map(({ axes }) => axes[i]);
    const positions = steps.map(({ position }) => position);
    const tilts = steps.map(({ command, angle }) => (servo ? command : angle));
    levelled[`calibration.${axis}.level`] += levelOf(positions, tilts, dt);
    const response = servo ? undefined : measureResponse(steps, settings, axis);
    if (response !== undefined) levelled[`calibration.${axis}.response`] = response;
  });
  return levelled;
}
