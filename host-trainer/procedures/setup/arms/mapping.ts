// Which of the rim and the marks the plate is mapped from, and when.
import { CORNERS } from "../../../../shared/corner-map.js";
import type { ArmMix } from "../../../../shared/mixing.js";
import type { Settings } from "../../../../shared/settings.js";
import type { Guide } from "../guide.js";
import type { Balancing } from "./balancing.js";
import { faceUser } from "./facing.js";
import { mapFromMarks } from "./marks.js";
import type { PlateMap } from "./plate-map.js";
import { mapFromRim, refineMap } from "./rim-tour.js";
import type { ArmSession, Moment } from "./session.js";

/** The user has this many s to put the ball back in the middle. */
const PLACING = 4;

const isByRim = (settings: Settings, guide: Guide): boolean => settings["plate.rim"] && !guide.marks;

/** A map that is good enough to balance the ball by, and what the ball did meanwhile. */
export async function firstMap(
  session: ArmSession,
  guide: Guide,
): Promise<{ map: PlateMap; moments: Moment[] }> {
  if (isByRim(session.settings, guide)) {
    guide.say("Moving each arm, and rolling the ball round the rim.");
    return mapFromRim(session);
  }
  guide.say("Measuring the plate at four marks.");
  const map = await mapFromMarks(session, guide);
  if (session.settings["plate.rim"]) {
    session.link.ask("place");
    await session.play(PLACING);
  }
  return { map, moments: [] };
}

/** The map to store, once the arms are known. It starts with the ball balanced, and lets go of it. */
export async function finalMap(
  balancing: Balancing,
  rough: PlateMap,
  mixingOn: (map: PlateMap) => ArmMix[],
  guide: Guide,
): Promise<PlateMap> {
  const byRim = isByRim(balancing.session.settings, guide);
  const map = byRim ? await faceUser(balancing, rough, guide) : rough;
  await balancing.letGo();
  if (!byRim) return map;
  guide.say("Rolling the ball slowly along the rim, to measure the plate.");
  return refineMap(balancing.session, map, mixingOn(map));
}

export function withMap(settings: Settings, map: PlateMap): Settings {
  const mapped: Settings = { ...settings };
  CORNERS.forEach((corner, i) => {
    [mapped[`calibration.${corner}.column`], mapped[`calibration.${corner}.row`]] = map.corners[i];
  });
  return mapped;
}
