import { RigLink } from "../../host-trainer/link/rig-link.js";
import type { Status } from "../../host-trainer/link/telemetry.js";
import { flashBlob } from "../../host-trainer/procedures/flash.js";
import { oneLap, showSeconds } from "../../host-trainer/procedures/show-rules.js";
import { storeShow } from "../../host-trainer/procedures/show.js";
import { Physics } from "../../host-trainer/simulator/physics.js";
import { trueSettings } from "../../host-trainer/simulator/true-settings.js";
import { encodeGains } from "../../shared/gains-blob.js";
import type { Gains } from "../../shared/gains.js";
import { encodeSettings } from "../../shared/settings-blob.js";
import type { Settings } from "../../shared/settings.js";
import { type Drawing, type Show, SHOW_LIMITS } from "../../shared/show.js";
import { encodeWaypoints, MAX_WAYPOINTS, type Waypoint } from "../../shared/waypoints.js";
import { ringDrawing } from "../ring-drawing.js";
import type { PicoRig } from "./pico-rig.js";

const PLAYED = Object.freeze({ drawings: 8, points: 250 });
/** In s: for homing and catching the ball, at power-up and after the rest, and for the visitor. */
const SLACK = 85;
const STEERING = Object.freeze({ from: 40, until: 44 });
const HOLDING = Object.freeze({ from: 70, until: 85 });
const GLANCE_MS = 20;

/** As many drawings and points as a rig has room for. Its steps play eight of them, two other paths, and a rest. */
export function fullShow(settings: Settings): Show {
  const spare = SHOW_LIMITS.drawings - PLAYED.drawings;
  const filling = Math.floor((SHOW_LIMITS.allPoints - PLAYED.drawings * PLAYED.points) / spare);
  const drawings = Array.from({ length: SHOW_LIMITS.drawings }, (_, i) =>
    ringDrawing(settings, {
      name: `ring ${i}`.padEnd(SHOW_LIMITS.nameBytes, "."),
      count: i < spare ? filling : PLAYED.points,
      lobes: 2 + (i % 2),
      share: 0.2 + 0.04 * i,
      interval: 0.04,
    }),
  );
  const laps = drawings.slice(spare).map(({ name }) => oneLap(name));
  return { drawings, steps: [oneLap("circle"), oneLap("waypoints"), { rest: 3 }, ...laps] };
}

function mostWaypoints(settings: Settings): Waypoint[] {
  const { points } = ringDrawing(settings, { count: MAX_WAYPOINTS - 1, share: 0.3, lobes: 0 });
  return [...points, points[0]].map(([x, y], i) => ({ t: i / 10, x, y }));
}

export interface Performance {
  storingSeconds: number;
  playedSeconds: number;
  /** The furthest, in m, that any point of a played drawing lies from the ball's true trail. */
  worstMiss: number;
  /** From a host that comes only afterward. */
  status: Status;
}

function missOf({ points }: Drawing, trail: readonly number[][]): number {
  const nearest = (x: number, y: number): number =>
    trail.reduce((least, ball) => Math.min(least, Math.hypot(ball[0] - x, ball[1] - y)), Infinity);
  return Math.max(...points.map(([x, y]) => nearest(x, y)));
}

/** Stores a `fullShow`, pulls the cable, and cycles the power. A visitor holds the ball once, and uses any joystick. */
export async function performUnattended(rig: PicoRig, gains: Gains): Promise<Performance> {
  const { pico, hardware } = rig;
  const { physics } = hardware;
  if (!(physics instanceof Physics)) throw new Error("A visitor needs the simulator's own physics.");
  const settings: Settings = { ...trueSettings(hardware.model), "loop.atPowerUp": "track" };
  const [show, waypoints] = [fullShow(settings), mostWaypoints(settings)];
  const link = await RigLink.open(rig.transport);
  await flashBlob(link, "settings", encodeSettings(settings));
  await flashBlob(link, "gains", encodeGains(gains));
  await flashBlob(link, "waypoints", encodeWaypoints(waypoints));
  const began = rig.time;
  await storeShow(link, show);
  const storingSeconds = (rig.time - began) / 1000;

  pico.powerCycle();
  const playedSeconds = showSeconds(show.steps, { settings, drawings: show.drawings, waypoints }) + SLACK;
  const trail: number[][] = [];
  for (let seconds = 0; seconds < playedSeconds; seconds += GLANCE_MS / 1000) {
    const [steers, holds] = [STEERING, HOLDING].map(({ from, until }) => seconds > from && seconds < until);
    const [x, y] = physics.axes;
    if (holds) physics.hold([x.position, y.position]);
    else if (hardware.hand.away) physics.letGo();
    hardware.hand.away = holds;
    hardware.joystick = steers ? [0.5 * Math.cos(seconds), 0.5 * Math.sin(seconds)] : [0, 0];
    rig.advance(GLANCE_MS);
    trail.push(physics.axes.map(({ position }) => position));
  }
  const worstMiss = Math.max(
    ...show.drawings.slice(-PLAYED.drawings).map((drawing) => missOf(drawing, trail)),
  );
  return {
    storingSeconds,
    playedSeconds,
    worstMiss,
    status: await (await RigLink.open(rig.transport)).status(),
  };
}
