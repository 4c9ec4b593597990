import type { Point } from "../../../../shared/corner-map.js";
import { halfWidths, type Settings } from "../../../../shared/settings.js";
import { RigError } from "../../../errors.js";
import { markName } from "../../../link/errands.js";
import { type Guide, untilAnswered } from "../guide.js";
import { type Evidence, fitMap, type Landmark } from "../map-fit.js";
import { heldPixel } from "./held-ball.js";
import { markPlaces, markWords } from "./mark-layout.js";
import type { PlateMap } from "./plate-map.js";
import type { ArmSession } from "./session.js";

/** A hand misses a mark by this standard deviation: in m, or as a share of the half width if that is more. */
const HAND = { metres: 0.001, share: 0.008 };
/** A mark is misplaced if it alone adds this many variances to the misfit. One good mark in a thousand does. */
const MISPLACED = 14;
/**
 * The variance is what the other marks show, pooled with this many degrees of freedom of `HAND`'s. It is at most so
 * many times that one, or two misplaced marks would hide each other.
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
function suspectsAmong(marks: readonly Landmark[], rim: Evidence | undefined, settings: Settings): number[] {
  const misfitOf = (some: readonly Landmark[]): number =>
    Math.min(fitMap(joined(rim, some), settings).misfit, Number.MAX_SAFE_INTEGER);
  const [all, rimAlone] = [misfitOf(marks), rim?.edges ? misfitOf([]) : 0];
  const rests = marks.map((_, i) => misfitOf(marks.toSpliced(i, 1)));
  const best = Math.min(...rests);
  const variance = (HAND_FREEDOM + best - rimAlone) / (HAND_FREEDOM + FIT_FREEDOM);
  const order = marks.map((_, i) => i).sort((a, b) => rests[a] - rests[b]);
  // With several misplaced, leaving one out does not mend the fit, and any may be among them.
  if (variance > MAX_VARIANCE) return order;
  if (all - best < MISPLACED * Math.max(1, variance)) return [];
  return order.filter((i) => all - rests[i] > RIVAL * (all - best));
}

/**
 * Has the user hold the ball on each mark, and fits the map to those and to what the `rim` has shown. A mark that
 * disagrees with the rest is asked for again. One that still does is left out.
 */
export async function mapFromMarks(session: ArmSession, guide: Guide, rim?: Evidence): Promise<PlateMap> {
  const { settings } = session;
  const places = markPlaces(settings, rim !== undefined);
  const spread = Math.max(HAND.metres, HAND.share * Math.max(...halfWidths(settings)));
  let last: Landmark | undefined;
  async function measure(place: Point): Promise<Landmark> {
    session.link.ask({ mark: place });
    if (guide.confirm) await untilAnswered(guide.confirm(), () => session.step());
    const previous = last?.place === place ? undefined : last?.pixel;
    return (last = { place, spread, pixel: await heldPixel(session, guide.confirm !== undefined, previous) });
  }

  guide.say(`Measuring the plate at ${markWords(settings, places)}.`);
  const marks: Landmark[] = [];
  for (const place of places) marks.push(await measure(place));
  const repeated = new Set<number>();
  for (;;) {
    const suspects = suspectsAmong(marks, rim, settings);
    if (suspects.length === 0) return fitMap(joined(rim, marks), settings).map;
    const next = suspects.find((i) => !repeated.has(i));
    if (next === undefined) return withoutMark(suspects[0]);
    guide.say(`The ball did not seem to be on ${markName(places[next])}. Lift it off, and check that mark.`);
    repeated.add(next);
    marks[next] = await measure(places[next]);
  }

  function withoutMark(worst: number): PlateMap {
    const rest = marks.toSpliced(worst, 1);
    if (suspectsAmong(rest, rim, settings).length > 0) {
      throw new RigError(
        `The marks do not agree with each other${rim ? " and with the rim" : ""}. Measure them again from the middle, ` +
          `${rim ? "check that the rig file's plate size is how far the ball's centre can go, " : ""}` +
          "check that the sensor follows the ball and not your hand, and run setup again.",
      );
    }
    guide.say(
      `warning: Setup left out ${markName(places[worst])}, which twice disagreed with the others. ` +
        "Measure where it is drawn, and run setup again if that is wrong.",
    );
    return fitMap(joined(rim, rest), settings).map;
  }
}
