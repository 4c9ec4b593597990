import { type Corner, CORNER_SIGNS, isConvex, type Point } from "../../../shared/corner-map.js";
import { RigError } from "../../errors.js";
import type { RigLink } from "../../link/rig-link.js";
import { type Guide, untilAnswered } from "./guide.js";
import { pixelDistance, restingPixel, type Roller, rollToward } from "./rolling.js";

/** Corners nearer than this, in pixels, are the same. */
const APART = 15;

export interface Tour {
  /** Where the ball came to rest, for the motors' tilts in the order of `CORNER_SIGNS`. */
  pixels: Point[];
  /** What the user called the first two of those corners. */
  names: (Corner | undefined)[];
}

function checkCorners(pixels: readonly Point[]): void {
  const stuck = [0, 1].find((motor) => pixelDistance(pixels[motor], pixels[motor + 1]) < APART);
  if (stuck !== undefined) {
    throw new RigError(
      `The ball did not cross the plate when motor ${stuck + 1} tilted it. Check that motor's power and wires, ` +
        "and that the plate is level to within 4° in the middle of its travel.",
    );
  }
  if (!isConvex(pixels) || pixelDistance(pixels[0], pixels[2]) < APART) {
    throw new RigError(
      "The ball did not visit four different corners. Check that each motor tilts its own axis.",
    );
  }
}

/** Rolls the ball into each corner in turn and notes where the camera sees it. */
export async function tourCorners(link: RigLink, roller: Roller, guide: Guide): Promise<Tour> {
  const tour: Tour = { pixels: [], names: [] };
  for (const corner of CORNER_SIGNS) {
    await rollToward(roller, corner, roller.steepest);
    tour.pixels.push(await restingPixel(roller));
    if (tour.names.length < 2)
      tour.names.push(await untilAnswered(guide.askCorner(), () => link.nextActiveSample()));
  }
  checkCorners(tour.pixels);
  return tour;
}
