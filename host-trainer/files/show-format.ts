// A rig's show as the text of a show file, which gives the very same blob again.
import { type Drawing, POINT_UNIT, type Show, type ShowStep } from "../../shared/show.js";

export const SHOW_FORMAT = 1;

const inMillimetres = (metres: number, decimals: number): number => Number((1000 * metres).toFixed(decimals));

function stepLines(step: ShowStep): string[] {
  if ("rest" in step) return [`  - rest: ${step.rest}`];
  const { path, size, speed, laps } = step;
  return [
    `  - path: ${JSON.stringify(path)}`,
    ...(size === 100 ? [] : [`    size: ${size}`]),
    ...(speed === 100 ? [] : [`    speed: ${speed}`]),
    ...(laps === 1 ? [] : [`    laps: ${laps}`]),
  ];
}

function drawingLines({ name, interval, extent, points }: Drawing): string[] {
  // Finer than the rig keeps a point, so that each rounds back to what it was.
  const decimals = Math.ceil(-Math.log10(900 * POINT_UNIT * Math.min(...extent)));
  const pair = (point: readonly number[]): string =>
    `[${point.map((metres) => inMillimetres(metres, decimals).toFixed(decimals)).join(", ")}]`;
  return [
    `  - name: ${JSON.stringify(name)}`,
    `    interval: ${interval} # s from one point to the next`,
    `    extent: [${extent.map((metres) => inMillimetres(metres, 1)).join(", ")}] # mm: the half axes of an ellipse that holds them`,
    "    points: # x and y, in mm from the middle",
    ...points.map((point) => `      - ${pair(point)}`),
  ];
}

/** `id` is that of the show's blob. */
export function formatShowFile({ drawings, steps }: Show, id: string): string {
  return [
    "# A ballplate show. To store it on a rig, run `ballplate flash` with this file.",
    `format: ${SHOW_FORMAT}`,
    "# Until you edit this file, it restores exactly this show, and removes any other drawing from the rig.",
    `id: "${id}"`,
    "",
    "# The steps play in turn, for ever. Size and speed are in percent, and a rest is in seconds.",
    steps.length > 0 ? "show:" : "show: []",
    ...steps.flatMap(stepLines),
    ...(drawings.length > 0 ? ["", "drawings:", ...drawings.flatMap(drawingLines)] : []),
    "",
  ].join("\n");
}
