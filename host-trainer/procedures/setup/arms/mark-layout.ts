import type { Point } from "../../../../shared/corner-map.js";
import { Outline } from "../../../../shared/outline.js";
import { isGimbal } from "../../../../shared/parts.js";
import type { Settings } from "../../../../shared/settings.js";

/** The marks lie this share of each half width from the centre, to the nearest 5 mm. */
const MARK_SHARE = { round: 0.55, rectangle: 0.65 };
const MARK_GRID = 0.005;
/** Once round from the front left, and then the middle. */
const GRID: readonly Point[] = [
  [-1, -1],
  [0, -1],
  [1, -1],
  [1, 0],
  [1, 1],
  [0, 1],
  [-1, 1],
  [-1, 0],
  [0, 0],
];

/** Whether marks are the user's choice. With no rim they are a must, and a gimbal's corners and edges leave no need. */
export const offersMarks = (settings: Settings): boolean => settings["plate.rim"] && !isGimbal(settings);

/** In m from the middle: a grid of nine. Where a rim helps a camera, the cross of five within it is enough. */
export function markPlaces(settings: Settings, withRim = settings["plate.rim"]): Point[] {
  const { halfWidths, round } = new Outline(settings);
  const share = MARK_SHARE[round ? "round" : "rectangle"];
  const [across, along] = halfWidths.map((half) => MARK_GRID * Math.round((share * half) / MARK_GRID));
  const crossOnly = withRim && settings["sensor.kind"] === "camera";
  return GRID.filter(([x, y]) => !crossOnly || x * y === 0).map(([x, y]) => [x * across, y * along]);
}

/** Which marks to draw. */
export function markWords(places: readonly Point[]): string {
  const [across, along] = [0, 1].map((i) => Math.round(1000 * Math.max(...places.map((place) => place[i]))));
  return places.length < GRID.length
    ? `five marks: the middle, ${across} mm to its left and right, and ${along} mm in front of it and behind it`
    : `nine marks: a grid of three by three around the middle, ${across} mm apart from left to right and ${along} mm from front to back`;
}
