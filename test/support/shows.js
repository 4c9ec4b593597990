import { ringDrawing } from "../../bench/ring-drawing.js";

export { ringDrawing };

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
