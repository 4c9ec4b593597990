import type { Point } from "../shared/corner-map.js";
import { Outline } from "../shared/outline.js";
import type { Settings } from "../shared/settings.js";
import type { Drawing } from "../shared/show.js";

/** A wavy ring that fills a `share` of the plate's room for play. */
export function ringDrawing(
  settings: Settings,
  { name = "ring", count = 250, lobes = 3, share = 0.8, interval = 0.05 } = {},
): Drawing {
  const { halfWidths, playReach } = new Outline(settings);
  const [x, y] = halfWidths.map((half) => Math.round(1e4 * share * playReach * half) / 1e4);
  const points = Array.from({ length: count }, (_, i): Point => {
    const angle = (2 * Math.PI * i) / count;
    const radius = 0.9 + 0.1 * Math.cos(lobes * angle);
    return [x * radius * Math.cos(angle), y * radius * Math.sin(angle)];
  });
  return { name, interval, points, extent: [x, y] };
}
