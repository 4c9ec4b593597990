// A ball that the rig cannot calm. It skids, hops and runs along the rim, so no model of its rolling can be fitted.
import { halfWidths } from "../../shared/settings.js";
import { action } from "../controls.js";
import { significant } from "../quantities.js";
import { partNames } from "../report/rig-words.js";
import type { Clue } from "./clue.js";
import { mean, type Observed } from "./observed.js";

/** In half widths a second. A rig calms a ball that was only knocked or dropped to a quarter of this. */
const RACING = 2;
/** How long the ball must be seen to race, in s. That must also be most of the time that it is seen. */
const FEWEST_SECONDS = 5;

/** The speed of a ball that races for most of the run, in m/s. */
function racingSpeed({ steps, settings, dt }: Observed): number | undefined {
  const seen = steps.filter((step) => step.seen);
  const speeds = seen
    .filter(({ onPath }) => !onPath)
    .map(({ axes }) => Math.hypot(axes[0].velocity, axes[1].velocity))
    .filter((speed) => speed > RACING * Math.min(...halfWidths(settings)));
  return speeds.length * dt >= FEWEST_SECONDS && speeds.length > seen.length / 2 ? mean(speeds) : undefined;
}

/**
 * Puts such a ball down to the two causes that make a plate push it on, unless the run has measured the delay. What else
 * was found follows from the racing, and comes after them.
 */
export function withRunaway(clues: readonly Clue[], observed: Observed): readonly Clue[] {
  const speed = racingSpeed(observed);
  const [delay, calibration] = (["delay", "calibration"] as const).map((cause) =>
    clues.find((clue) => clue.cause === cause),
  );
  if (speed === undefined || delay?.value !== undefined) return clues;
  const { sensor } = partNames(observed.settings);
  const races = `The rig cannot calm the ball, which races about at ${significant(speed, 2)} m/s.`;
  const again = `${action("setup")}, and then ${action("retrain")}.`;
  return clues.map((clue): Clue => {
    if (clue === delay) {
      const evidence = `${races} A plate that answers late pushes it on.`;
      const cure = `Look for what has made the ${sensor} or the motors slower since setup. ${again}`;
      return { ...clue, weight: Infinity, fault: { evidence, cure, alike: ["calibration"] } };
    }
    if (clue === calibration) {
      const evidence = "A plate that tilts in the wrong direction also pushes the ball on.";
      const cure = `Check that the ${sensor} has not turned, and that no wires were swapped. ${again}`;
      return { ...clue, weight: Infinity, fault: { evidence, cure, alike: ["delay"] } };
    }
    return { ...clue, weight: 0 };
  });
}
