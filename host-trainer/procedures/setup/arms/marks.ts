import type { Point } from "../../../../shared/corner-map.js";
import { Outline } from "../../../../shared/outline.js";
import type { Settings } from "../../../../shared/settings.js";
import { NEAR_RIM } from "../../../../shared/thresholds.js";
import { action } from "../../../controls.js";
import { RigError } from "../../../errors.js";
import { type Guide, untilAnswered } from "../guide.js";
import { type Evidence, fitMap, type Landmark } from "../map-fit.js";
import { pixelDistance } from "../rolling.js";
import { APART, heldPixel } from "./held-ball.js";
import { markPlaces } from "./mark-layout.js";
import type { PlateMap } from "./plate-map.js";
import type { RimSurvey } from "./rim-survey.js";
import type { ArmSession } from "./session.js";

/** A hand misses a mark by this standard deviation: in m, or as a share of the half width if that is more. */
const HAND = { metres: 0.001, share: 0.008 };
/** A mark is misplaced if it alone adds this many variances to the misfit. One good mark in a thousand does. */
const MISPLACED = 14;
/**
 * The variance is what the other marks show, pooled with this many degrees of freedom of `HAND`'s. It is at most
 * `MAX_VARIANCE` times that one, or two misplaced marks would hide each other.
 */
const HAND_FREEDOM = 6;
const MAX_VARIANCE = 4;
/** The degrees of freedom that a fit leaves once one mark is set aside, roughly. */
const FIT_FREEDOM = 6;
/** A mark that adds this share of what the worst one does could as well be the misplaced one. */
const RIVAL = 0.7;

const joined = (rim: Evidence | undefined, marks: readonly Landmark[]): Evidence => ({
  ...rim,
  landmarks: [...(rim?.landmarks ?? []), ...marks],
});

/** The indices of the marks that may be misplaced, the likeliest first. */
async function suspectsAmong(
  marks: readonly Landmark[],
  rim: Evidence | undefined,
  settings: Settings,
): Promise<number[]> {
  const misfitOf = async (some: readonly Landmark[]): Promise<number> =>
    Math.min((await fitMap(joined(rim, some), settings)).misfit, Number.MAX_SAFE_INTEGER);
  const [all, rimAlone] = [await misfitOf(marks), rim?.edges ? await misfitOf([]) : 0];
  const rests: number[] = [];
  for (const i of marks.keys()) rests.push(await misfitOf(marks.toSpliced(i, 1)));
  const best = Math.min(...rests);
  const variance = (HAND_FREEDOM + best - rimAlone) / (HAND_FREEDOM + FIT_FREEDOM);
  const order = marks.map((_, i) => i).sort((a, b) => rests[a] - rests[b]);
  // With several misplaced, leaving one out does not mend the fit, and any may be among them.
  if (variance > MAX_VARIANCE) return order;
  if (all - best < MISPLACED * Math.max(1, variance)) return [];
  return order.filter((i) => all - rests[i] > RIVAL * (all - best));
}

type Measure = (place: Point) => Promise<Landmark>;

/** Has the user hold the ball on a mark. It does not count while the ball is still at the mark before, or at the rim. */
function measurer(session: ArmSession, guide: Guide, rimMap?: PlateMap): Measure {
  const outline = new Outline(session.settings);
  const spread = Math.max(HAND.metres, HAND.share * Math.max(...outline.halfWidths));
  let last: Landmark | undefined;
  return async (place) => {
    const mayBeMark = (pixel: Point): boolean =>
      (!last || last.place === place || pixelDistance(last.pixel, pixel) > APART) &&
      (!rimMap || outline.outward(...rimMap.placeOf(pixel)) < NEAR_RIM);
    session.link.ask({ mark: place });
    if (guide.confirm) await untilAnswered(guide.confirm(), () => session.step());
    return (last = {
      place,
      spread,
      pixel: await heldPixel(session, guide.confirm !== undefined, mayBeMark),
    });
  };
}

/**
 * Asks again for each mark that disagrees with the rest, and replaces it in `marks`. One that still does is left out.
 * There is no map if that is not enough.
 */
async function agreedMap(
  marks: Landmark[],
  rim: Evidence | undefined,
  measure: Measure,
  settings: Settings,
  guide: Guide,
): Promise<PlateMap | undefined> {
  const repeated = new Set<number>();
  let suspects: number[];
  while ((suspects = await suspectsAmong(marks, rim, settings)).length > 0) {
    const next = suspects.find((i) => !repeated.has(i));
    if (next === undefined) break;
    guide.onEvent?.({ code: "mark-repeated", place: marks[next].place });
    repeated.add(next);
    marks[next] = await measure(marks[next].place);
  }
  const kept = marks.filter((_, i) => i !== suspects.at(0));
  if (suspects.length > 0) {
    if ((await suspectsAmong(kept, rim, settings)).length > 0) return undefined;
    guide.onEvent?.({ code: "mark-left-out", place: marks[suspects[0]].place });
  }
  return (await fitMap(joined(rim, kept), settings)).map;
}

/** Has the user hold the ball on each mark, and fits the map to those and to what the `rim` has shown. */
export async function mapFromMarks(session: ArmSession, guide: Guide, rim?: RimSurvey): Promise<PlateMap> {
  const { settings } = session;
  const measure = measurer(session, guide, rim?.map);
  const marks: Landmark[] = [];
  async function mapWith(evidence?: Evidence): Promise<PlateMap | undefined> {
    const places = markPlaces(settings, evidence !== undefined);
    const missing = places.filter((place) => marks.every((mark) => pixelDistance(mark.place, place) > 0));
    if (missing.length > 0) guide.onEvent?.({ code: "measuring-marks", places });
    for (const place of missing) marks.push(await measure(place));
    return agreedMap(marks, evidence, measure, settings, guide);
  }

  const withRim = rim?.evidence && (await mapWith(rim.evidence));
  if (withRim) return withRim;
  if (rim) guide.onEvent?.({ code: rim.evidence ? "rim-set-aside" : "rim-not-measured" });
  const map = await mapWith();
  if (!map) {
    throw new RigError(
      "The marks do not agree with each other. Measure each one again from the middle, check that the sensor " +
        `follows the ball and not your hand, and ${action("setup")} again.`,
    );
  }
  if (rim?.evidence) guide.onEvent?.({ code: "rim-misplaced" });
  return map;
}
