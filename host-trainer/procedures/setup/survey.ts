import { CORNER_SIGNS, type Point } from "../../../shared/corner-map.js";
import { rectangleEvidence } from "./edges.js";
import type { Evidence } from "./map-fit.js";
import { pixelDistance, restingPixel, type Roller, rollToward } from "./rolling.js";

/**
 * The share of the rolling tilt that holds a ball in a corner, and rolls it slowly along an edge: long after the
 * plate has stopped turning, so that its way is straight.
 */
const SLIGHT = 0.36;
/** Levelling moves a corner by less than this share of the plate's diagonal. If it seems to, the ball has rolled. */
const MAX_SHIFT = 0.1;

/**
 * Where a corner lies when the plate is level. Tilted, it is further from the camera, and paths would come out too
 * small. So it is read at two tilts, and the line through those readings is followed to none.
 */
async function levelCorner(roller: Roller, [x, y]: Point, diagonal: number): Promise<Point> {
  const readAt = async (tilt: number): Promise<Point> => {
    await roller.tilt(x * tilt, y * tilt);
    await roller.watch(roller.turningSeconds / 2);
    return restingPixel(roller);
  };
  const steep = await readAt(roller.steepest);
  if (roller.settings["sensor.kind"] === "touch") return steep;
  const slight = await readAt(SLIGHT * roller.steepest);
  const [column, row] = [0, 1].map((i) => (slight[i] - SLIGHT * steep[i]) / (1 - SLIGHT));
  return pixelDistance([column, row], steep) < MAX_SHIFT * diagonal ? [column, row] : steep;
}

/**
 * On a rig that knows its directions, its level and roughly its corners, rolls the ball once round a rectangular rim.
 * That shows the corners of the level plate, and how the lens bends each edge.
 */
export async function surveyRim(roller: Roller, roughCorners: readonly Point[]): Promise<Evidence> {
  const diagonal = pixelDistance(roughCorners[0], roughCorners[2]);
  const tilt = SLIGHT * roller.steepest;
  const rolls: Point[][] = [];
  const corners: Point[] = [];
  await rollToward(roller, CORNER_SIGNS[3], tilt);
  await restingPixel(roller);
  for (const signs of CORNER_SIGNS) {
    rolls.push(await rollToward(roller, signs, tilt));
    corners.push(await levelCorner(roller, signs, diagonal));
  }
  return rectangleEvidence(corners, rolls, roller.settings);
}
