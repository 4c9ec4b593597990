import { BlobReader, BlobWriter } from "./blob.js";

/** A point of the user's own path, in s and m. The first is at `t` = 0, and the last closes the loop. */
export interface Waypoint {
  t: number;
  x: number;
  y: number;
}

export const MAX_WAYPOINTS = 65;
/** The blob's resolution, in s and m. */
export const TIME_UNIT = 0.01;
const LENGTH_UNIT = 0.0001;
export const MAX_LAP_SECONDS = 650;

export function encodeWaypoints(points: readonly Waypoint[]): Uint8Array {
  const blob = new BlobWriter("waypoints");
  for (const { t, x, y } of points) {
    blob.put("u16", t / TIME_UNIT);
    blob.put("i16", x / LENGTH_UNIT, y / LENGTH_UNIT);
  }
  return blob.finish();
}

/** Throws unless the blob is whole and its points make a closed loop in rising time. */
export function decodeWaypoints(bytes: Uint8Array): Waypoint[] {
  const blob = new BlobReader("waypoints", bytes);
  const points: Waypoint[] = [];
  while (!blob.done) {
    const t = blob.take("u16") * TIME_UNIT;
    const [x, y] = blob.takeMany("i16", 2);
    points.push({ t, x: x * LENGTH_UNIT, y: y * LENGTH_UNIT });
  }
  const rising = points.every(({ t }, i) => (i === 0 ? t === 0 : t > points[i - 1].t));
  if (points.length < 2 || !rising) throw new Error("times must rise from 0");
  const last = points[points.length - 1];
  if (last.x !== points[0].x || last.y !== points[0].y) throw new Error("the loop is not closed");
  return points;
}
