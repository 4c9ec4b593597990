import type { Point } from "../../shared/corner-map.js";
import { halfWidths } from "../../shared/settings.js";
import type { RigModel } from "./model.js";

/** The picture's centre, and the plate's half width in it, in pixels. */
export const CENTRE: Point = [158, 104];
const HALF_WIDTH_PIXELS = 85;

/** Where the camera of this rig sees a point of the plate. */
export function project({ optics, settings }: RigModel, x: number, y: number): Point {
  const size = Math.max(...halfWidths(settings));
  const cos = Math.cos(optics.rotation);
  const sin = Math.sin(optics.rotation);
  // A turned camera stands further back, to keep the corners in its picture.
  const scale = HALF_WIDTH_PIXELS / (Math.abs(cos) + Math.abs(sin)) / (size + optics.keystone * y);
  return [CENTRE[0] + scale * (cos * x - sin * y), CENTRE[1] - scale * (sin * x + cos * y)];
}
