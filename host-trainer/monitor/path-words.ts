import type { PathName } from "../../shared/paths.js";

/** What the page calls each path. */
export const PATH_WORDS: Record<PathName, string> = {
  setpoint: "the middle",
  step: "steps",
  composite: "waves and a jump",
  rectangle: "rectangle",
  circle: "circle",
  "figure-eight": "figure eight",
  waypoints: "your own path",
};
