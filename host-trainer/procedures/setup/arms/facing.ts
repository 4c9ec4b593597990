import { CORNER_SIGNS, CORNERS, type Point } from "../../../../shared/corner-map.js";
import { action } from "../../../controls.js";
import { InputError } from "../../../errors.js";
import { sum } from "../../../learning/numerics/vectors.js";
import type { Guide } from "../guide.js";
import type { Balancing } from "./balancing.js";
import type { PlateMap } from "./plate-map.js";

/** The ball is shown to the user at this share of the way to the rim. */
const SHOWN_AT = 0.7;

const angleOf = ([x, y]: Point): number => Math.atan2(y, x);

/** Turns or mirrors the map, so that it puts the ball where the user says that it is, at two places near the rim. */
export async function faceUser(balancing: Balancing, map: PlateMap, guide: Guide): Promise<PlateMap> {
  const round = balancing.session.settings["plate.shape"] === "round";
  if (round && !guide.askHour) return map;
  const { halfWidths } = map;
  const ask = async (): Promise<number | undefined> => {
    if (round) return guide.askHour?.().then((hour) => hour && Math.PI / 2 - (hour * Math.PI) / 6);
    return guide.askCorner().then((corner) => corner && angleOf(CORNER_SIGNS[CORNERS.indexOf(corner)]));
  };
  // A camera is most often square to the plate, so that these are whole hours.
  const shown: readonly Point[] = round
    ? [
        [0, -1],
        [1, 0],
      ]
    : CORNER_SIGNS.slice(0, 2);
  const said: number[] = [];
  for (const [x, y] of shown) {
    const answer = await balancing.showAt([SHOWN_AT * x * halfWidths[0], SHOWN_AT * y * halfWidths[1]], ask);
    if (answer === undefined) return map;
    said.push(answer);
  }
  const quarter = Math.sin(said[1] - said[0]);
  if (Math.abs(quarter) < 0.7) {
    throw new InputError(
      `The ball went a quarter of the way round the plate, which those two answers do not show. ${action("setup")} again.`,
    );
  }
  const hand = Math.sign(quarter);
  const turns = shown.map((place, i) => angleOf(place) - hand * said[i]);
  const turn = Math.atan2(sum(turns.map(Math.sin)), sum(turns.map(Math.cos)));
  const places = CORNER_SIGNS.map((signs): Point => {
    const angle = turn + hand * angleOf(signs);
    return [Math.SQRT2 * halfWidths[0] * Math.cos(angle), Math.SQRT2 * halfWidths[1] * Math.sin(angle)];
  });
  return map.moved(places);
}
