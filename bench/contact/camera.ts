import type { Pair, RigModel } from "../../host-trainer/simulator/model.js";
import type { Point } from "../../shared/corner-map.js";

const PICTURE_CENTRE: Point = [320, 320];

/** A pinhole camera with a lens, fixed in the room. */
export interface Camera {
  /** In plate widths: its height, which is negative if it looks up through the plate, and how far it is off the middle. */
  cameraHeight: number;
  cameraOffset: Pair;
  /** The plate's width in the picture. */
  pixels: number;
  wholePixels: boolean;
  /** A ray of slope `r` lands at `r · (1 − barrel · r²)`. */
  barrel: number;
  /** It lands at `atan r` instead. */
  fisheye?: boolean;
  /** It is turned toward the point this many m above the pivot, and not square to the plate. */
  aimedAt?: number;
}

/** A ray, as its part along x, along y and ahead, once the camera has turned from straight ahead to look along `aim`. */
function turned(ray: readonly number[], aim: readonly number[]): number[] {
  const [x, y, z] = aim.map((part) => part / Math.hypot(...aim));
  const sideways = x * ray[0] + y * ray[1];
  const lost = sideways / (1 + z) + ray[2];
  return [ray[0] - x * lost, ray[1] - y * lost, sideways + z * ray[2]];
}

/** Where it sees a point, in m from the plate's pivot. A corner that tilts away from it looks nearer the middle. */
export function pictureOf(rig: Camera & { model: RigModel }, atX: number, atY: number, atZ: number): Point {
  const { model, cameraHeight, cameraOffset, pixels, wholePixels, barrel, fisheye, aimedAt } = rig;
  const width = model.settings["plate.width"];
  const rayTo = (x: number, y: number, z: number): number[] => [
    x - cameraOffset[0] * width,
    y - cameraOffset[1] * width,
    Math.abs(cameraHeight * width - z),
  ];
  const ray =
    aimedAt === undefined ? rayTo(atX, atY, atZ) : turned(rayTo(atX, atY, atZ), rayTo(0, 0, aimedAt));
  // From beneath, the picture is mirrored.
  const [x, y] = [(Math.sign(cameraHeight) * ray[0]) / ray[2], ray[1] / ray[2]];
  const slope = Math.hypot(x, y) + Number.EPSILON;
  const scale =
    pixels * Math.abs(cameraHeight) * (fisheye ? Math.atan(slope) / slope : 1 - barrel * (x * x + y * y));
  const [cos, sin] = [Math.cos(model.optics.rotation), Math.sin(model.optics.rotation)];
  const [column, row] = [
    PICTURE_CENTRE[0] + scale * (cos * x - sin * y),
    PICTURE_CENTRE[1] - scale * (sin * x + cos * y),
  ];
  return wholePixels ? [Math.round(column), Math.round(row)] : [column, row];
}
