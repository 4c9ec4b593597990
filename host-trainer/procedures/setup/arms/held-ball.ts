import type { Point } from "../../../../shared/corner-map.js";
import { action } from "../../../controls.js";
import { RigError } from "../../../errors.js";
import { noBallError, PLACING_LIMIT, stepsIn } from "../../wait.js";
import { middleOf, pixelDistance } from "../rolling.js";
import { type ArmSession, type Moment, pixelsOf } from "./session.js";

/** The ball is on a mark once most of its sightings over this time lie this close together. */
const DWELL_SECONDS = 1;
const TREMOR_PIXELS = 5;
const MOST = 0.85;
/** Places nearer than this, in pixels, are the same. */
export const APART = 15;
/** A ball has been picked up once it is unseen for this long, or is seen elsewhere this often. */
const LIFTED_SECONDS = 0.5;
const MOVED_SIGHTINGS = 5;

function stillPixel(moments: readonly Moment[]): Point | undefined {
  const halves = [moments.slice(0, moments.length / 2), moments.slice(moments.length / 2)].map(pixelsOf);
  if (halves.some((half) => half.length < 4)) return undefined;
  const pixels = halves.flat();
  const middle = middleOf(pixels);
  const near = pixels.filter((pixel) => pixelDistance(pixel, middle) < TREMOR_PIXELS);
  const steady = pixelDistance(middleOf(halves[0]), middleOf(halves[1])) < TREMOR_PIXELS / 3;
  return steady && near.length >= MOST * pixels.length ? middle : undefined;
}

/**
 * Where the ball is next held still, at a pixel that `mayBeMark`. Unless the user has `confirmed` that it is on the
 * mark, it must first be picked up, since a ball that was lying there before the question is not.
 */
export async function heldPixel(
  session: ArmSession,
  confirmed: boolean,
  mayBeMark: (pixel: Point) => boolean,
): Promise<Point> {
  const { settings } = session;
  const recent: Moment[] = [];
  let pickedUp = confirmed;
  let lying: Point | undefined;
  let moves = 0;
  for (let left = stepsIn(PLACING_LIMIT, settings); left > 0; left--) {
    const moment = await session.step();
    const seen = moment.sighting?.pixel;
    if (seen && pixelDistance((lying ??= seen), seen) > APART) moves++;
    pickedUp ||= session.blindFor > LIFTED_SECONDS || moves >= MOVED_SIGHTINGS;
    if (!pickedUp || recent.push(moment) <= stepsIn(DWELL_SECONDS, settings)) continue;
    recent.shift();
    const pixel = stillPixel(recent);
    if (pixel && mayBeMark(pixel)) return pixel;
  }
  if (session.sample.ball !== "seen") throw noBallError(session.sample, settings);
  throw new RigError(
    `The ball was never held still on that mark. Check that the sensor follows it, and ${action("setup")} again.`,
  );
}
