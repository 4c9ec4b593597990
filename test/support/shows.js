import { Outline } from "../../shared/outline.js";

/** A wavy ring that fills `share` of a plate's room for play. `lobes` tells one from another. */
export function ringDrawing(
  settings,
  { name = "ring", count = 250, lobes = 3, share = 0.8, interval = 0.05 } = {},
) {
  const { halfWidths, playReach } = new Outline(settings);
  const extent = halfWidths.map((half) => Math.round(1e4 * share * playReach * half) / 1e4);
  const points = Array.from({ length: count }, (_, i) => {
    const angle = (2 * Math.PI * i) / count;
    const radius = 0.9 + 0.1 * Math.cos(lobes * angle);
    return [extent[0] * radius * Math.cos(angle), extent[1] * radius * Math.sin(angle)];
  });
  return { name, interval, points, extent };
}

export const lap = (path, more = {}) => ({ path, size: 100, speed: 100, laps: 1, ...more });

/** Two drawings, a built-in path and a rest. */
export function sampleShow(settings) {
  return {
    drawings: [
      ringDrawing(settings),
      ringDrawing(settings, { name: "Zoë", lobes: 2, share: 0.5, count: 160 }),
    ],
    steps: [lap("ring"), lap("circle", { size: 80, speed: 120, laps: 2 }), lap("Zoë"), { rest: 6 }],
  };
}
