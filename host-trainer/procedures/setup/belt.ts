import type { Settings } from "../../../shared/settings.js";
import { RigError } from "../../errors.js";
import type { RigLink } from "../../link/rig-link.js";
import { type Sample, stepsBetween } from "../../link/telemetry.js";
import { clearOwnFault } from "../trial.js";
import { stepsIn } from "../wait.js";

/** In s: how long the plate is shaken, and the time over which its ringing is averaged. */
const SHAKING = 4;
const MEMORY = 0.5;
/** The last tick's rate may differ from that over `SPAN` s by this share of the rate limit, RMS. */
const SPAN = 0.04;
const MAX_RINGING = 0.1;

/** Homes and shakes the plate, and says whether a belt rings meanwhile. It stops as soon as one does. */
export async function beltRings(link: RigLink, settings: Settings): Promise<boolean> {
  const dt = settings["loop.stepMs"] / 1000;
  const squares = [0, 0];
  const span = stepsIn(SPAN, settings);
  const shaken: Sample[] = [];
  await link.start("excite", 1);
  try {
    while (shaken.length < stepsIn(SHAKING, settings)) {
      const sample = await link.nextActiveSample();
      if (sample.mode !== "excite" || shaken.push(sample) <= span) continue;
      const before = shaken[shaken.length - 1 - span];
      sample.axes.forEach(({ angle, rate }, i) => {
        const excess = rate - (angle - before.axes[i].angle) / (stepsBetween(before, sample) * dt);
        squares[i] += ((excess ** 2 - squares[i]) * dt) / MEMORY;
      });
      if (Math.sqrt(Math.max(...squares)) > MAX_RINGING * settings["limits.rate"]) return true;
    }
    return false;
  } catch (error) {
    // The plate has just homed twice with the damper on, so these are the ringing's doing.
    if (!(error instanceof RigError) || !(await clearOwnFault(link, ["rate", "angle", "homing"])))
      throw error;
    return true;
  }
}
