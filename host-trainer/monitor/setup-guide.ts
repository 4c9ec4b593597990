// Setup's questions, as the page asks them.
import { CORNERS } from "../../shared/corner-map.js";
import { setupEventText } from "../procedures/setup/events.js";
import {
  cornerHint,
  cornerWords,
  type Guide,
  hourHint,
  WHICH_CORNER,
  WHICH_HOUR,
} from "../procedures/setup/guide.js";
import type { SimPort } from "../simulator/sim-port.js";
import type { PageJob } from "./job.js";

const HOURS = Array.from({ length: 12 }, (_, i) => String(i + 1));

export function guideOf(job: PageJob, sim: SimPort | undefined): Guide {
  return {
    onEvent: (event) => job.say(setupEventText(event)),
    async askCorner() {
      const hint = sim && cornerHint(sim.cornerOfBall());
      return CORNERS[await job.ask(WHICH_CORNER, CORNERS.map(cornerWords), hint)];
    },
    async askHour() {
      return 1 + (await job.ask(WHICH_HOUR, HOURS, sim && hourHint(sim.hourOfBall())));
    },
    // The simulator's own hand runs the requests.
    confirm: sim ? undefined : () => job.ask("Is that done?", ["Done"]).then(() => undefined),
  };
}
