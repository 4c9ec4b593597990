// Which of the rim and the marks the plate is mapped from, and when.
import type { ArmMix } from "../../../../shared/mixing.js";
import type { Guide } from "../guide.js";
import { RimError } from "../rolling.js";
import type { Balancing } from "./balancing.js";
import { faceUser } from "./facing.js";
import { mapFromMarks } from "./marks.js";
import type { PlateMap } from "./plate-map.js";
import { measureRim, type RimSurvey } from "./rim-survey.js";
import { mapFromRim } from "./rim-tour.js";
import type { ArmSession, Moment } from "./session.js";

/** The user has this many s to put the ball back in the middle. */
const PLACING = 4;

/** The maps that marks alone have given. The rim, if there is one, has nothing to add to them. */
const finished = new WeakSet<PlateMap>();

async function markAndPlace(session: ArmSession, guide: Guide, rim?: RimSurvey): Promise<PlateMap> {
  const map = await mapFromMarks(session, guide, rim);
  if (session.settings["plate.rim"]) {
    session.link.ask("place");
    await session.play(PLACING);
  }
  return map;
}

/** A map that is good enough to balance the ball by, and what the ball did meanwhile. */
export async function firstMap(
  session: ArmSession,
  guide: Guide,
): Promise<{ map: PlateMap; moments: Moment[] }> {
  // A panel is least even at its rim, which would only spoil what a grid of marks shows.
  const byGridAlone = guide.marks && session.settings["sensor.kind"] === "touch";
  if (session.settings["plate.rim"] && !byGridAlone) {
    guide.onEvent?.({ code: "finding-rim" });
    try {
      return await mapFromRim(session, !guide.marks);
    } catch (error) {
      if (!(error instanceof RimError && guide.marks)) throw error;
      guide.onEvent?.({ code: "rim-not-found" });
      await session.glide(session.each(() => 0));
    }
  }
  const map = await markAndPlace(session, guide);
  finished.add(map);
  return { map, moments: [] };
}

/** The map to store, once the arms are known. It starts with the ball balanced, and lets go of it. */
export async function finalMap(
  balancing: Balancing,
  rough: PlateMap,
  mixingOn: (map: PlateMap) => ArmMix[],
  guide: Guide,
): Promise<PlateMap> {
  const { session } = balancing;
  // Marks show the directions by themselves.
  const faced = finished.has(rough) || guide.marks ? rough : await faceUser(balancing, rough, guide);
  await balancing.letGo();
  if (finished.has(rough)) return rough;

  guide.onEvent?.({ code: "measuring-rim" });
  const mixing = mixingOn(faced);
  const rim = await measureRim(session, faced, mixing);
  if (!guide.marks) {
    if (rim.doubt) guide.onEvent?.({ code: "rough-map", doubt: rim.doubt });
    return rim.map;
  }
  await session.glide(mixing.map(({ level }) => level));
  return markAndPlace(session, guide, rim);
}
