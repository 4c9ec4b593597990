import type { Gains } from "../../shared/gains.js";
import { ease } from "../../shared/numbers.js";
import { halfWidths, type Settings } from "../../shared/settings.js";
import { encodeWaypoints, type Waypoint } from "../../shared/waypoints.js";
import type { RigLink } from "../link/rig-link.js";
import type { Run } from "../run.js";
import type { FollowOptions } from "./follow.js";
import { tryGains } from "./trial.js";

/** How far out the ball rests, in half widths. */
const REACH = 0.8;
const STOPS = [
  [0, 0],
  [1, 1],
  [-1, 1],
  [-1, -1],
  [1, -1],
  [0, 0],
];
/** A move, a move with the rest after it, and the time between two waypoints. */
const MOVE_SECONDS = 3;
const LEG_SECONDS = 6;
const SPACING_SECONDS = 0.5;

function cornerTour(settings: Settings): Waypoint[] {
  const reach = settings["plate.shape"] === "round" ? REACH * Math.SQRT1_2 : REACH;
  const legs = STOPS.length - 1;
  return Array.from({ length: (legs * LEG_SECONDS) / SPACING_SECONDS + 1 }, (_, i) => {
    const t = i * SPACING_SECONDS;
    const leg = Math.min(legs - 1, Math.floor(t / LEG_SECONDS));
    const [from, to] = STOPS.slice(leg);
    const share = ease((t - leg * LEG_SECONDS) / MOVE_SECONDS);
    const [x, y] = halfWidths(settings).map(
      (half, axis) => reach * half * (from[axis] + share * (to[axis] - from[axis])),
    );
    return { t, x, y };
  });
}

/**
 * Rests the ball near each corner, where a tilt itself moves it in a camera's picture, and very stiff gains ring. The
 * rig's own waypoints stay. It needs a rim: waypoints cannot be changed while the plate holds its ball.
 */
export function tryCorners(
  link: RigLink,
  settings: Settings,
  gains: Gains,
  options: Pick<FollowOptions, "cost" | "delays">,
): Promise<Run> {
  return link.trying(async () => {
    await link.tryOut("waypoints", encodeWaypoints(cornerTour(settings)));
    const seconds = (STOPS.length - 2) * LEG_SECONDS + 1;
    return tryGains(link, settings, gains, { ...options, path: "waypoints", seconds });
  });
}
