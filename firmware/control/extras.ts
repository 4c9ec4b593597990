import type { PlainLaw } from "../../shared/control-law.js";
import { FullLaw } from "../../shared/full-law.js";
import { isServoRig } from "../../shared/settings.js";
import { Calming } from "./calming.js";
import { FeedForward, looksFarEnough } from "./feed-forward.js";
import type { Extras } from "./follower.js";
import type { Plate } from "./plate.js";

/** What the settings add to the law of the axis with that `index`. Plain gains run exactly as they are written. */
export function extrasFor(
  plate: Plate,
  index: number,
  law: FullLaw | PlainLaw | undefined,
  across: FullLaw | PlainLaw | undefined,
): Extras {
  const { settings, dt } = plate;
  if (!(law instanceof FullLaw) || !looksFarEnough(law.preview, plate)) return {};
  const learns = settings["loop.keepLearning"];
  const calms = settings["loop.calmAtRest"] && isServoRig(settings);
  return {
    feedForward: learns ? new FeedForward(plate, index, law, across?.preview) : undefined,
    calming: calms ? new Calming(law.preview, dt) : undefined,
  };
}
