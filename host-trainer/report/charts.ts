import { type ChartData, LINE_COLOURS } from "./chart-data.js";
import { type Html, markup } from "./html.js";

export interface LineStyle {
  label: string;
  /** A path to follow, or a limit: drawn dashed and grey, so that it takes no colour from the other lines. */
  guide?: boolean;
  /** Which of the colours to use, from 0. By default they go in order. */
  colour?: number;
}

export interface Line extends LineStyle {
  /** One for each `x`. A line that has fewer ends early, and a value that is not finite leaves a gap. */
  values: readonly number[];
  /** Shades `values ± spread`. */
  spread?: readonly number[];
}

export interface LineChart {
  /** What the vertical axis shows, with its unit. */
  title: string;
  xLabel: string;
  /** Rising. */
  x: readonly number[];
  lines: readonly Line[];
  /** Of the vertical axis. Default `linear`. */
  scale?: ChartData["scale"];
  /** Default true. */
  legend?: boolean;
}

export interface Track extends LineStyle {
  /** m */
  x: readonly number[];
  y: readonly number[];
}

/** More points than a screen can show only make the file large. */
const MAX_POINTS = 4000;

function thin<T>(values: readonly T[], length = values.length): T[] {
  const stride = Math.ceil(length / MAX_POINTS);
  return values.filter((_, k) => k % stride === 0);
}

function colourOf(line: LineStyle, all: readonly LineStyle[]): string {
  if (line.guide) return "--muted";
  return `--line-${(line.colour ?? all.filter(({ guide }) => !guide).indexOf(line)) % LINE_COLOURS}`;
}

/** Lines over a common horizontal axis. The reader can drag to zoom, and point to read values. */
export function lineChart({ title, xLabel, x, lines, scale = "linear", legend = true }: LineChart): Html {
  const points = (value: (k: number) => number): (number | null)[] =>
    thin(x.map((_, k) => value(k))).map((y) =>
      Number.isFinite(y) && (y > 0 || scale !== "log") ? Number(y.toPrecision(4)) : null,
    );
  const data: ChartData = {
    xLabel,
    x: thin(x).map((value) => Number(value.toPrecision(8))),
    scale,
    legend,
    lines: lines.map((line) => {
      const { label, guide = false, values, spread } = line;
      return {
        label,
        colour: colourOf(line, lines),
        dashed: guide,
        values: points((k) => values[k]),
        band: spread && [1, -1].map((sign) => points((k) => values[k] + sign * spread[k])),
      };
    }),
  };
  return markup`<figure><figcaption>${title}</figcaption><div data-chart="${JSON.stringify(data)}"></div></figure>\n`;
}

/** The plate from above, to scale, with x to the right and y up. Without `halfWidth` (m), it fits the tracks. */
export function planView(title: string, tracks: readonly Track[], halfWidth?: number): Html {
  const coordinates = tracks.flatMap(({ x, y }) => [...x, ...y]).filter(Number.isFinite);
  const extent =
    halfWidth ??
    Number((1.15 * coordinates.reduce((most, at) => Math.max(most, Math.abs(at)), 0.01)).toPrecision(2));
  const toDrawing = (metres: number): string => ((150 * metres) / extent).toFixed(1);
  const stroke = (track: Track): string => `var(${colourOf(track, tracks)})`;
  const lines = tracks.map((track) => {
    const known = track.x.map((x, k) => [x, -track.y[k]]).filter((point) => point.every(Number.isFinite));
    const points = thin(known)
      .map((point) => point.map(toDrawing).join())
      .join(" ");
    const dashes = track.guide ? "5 4" : "none";
    return markup`<polyline points="${points}" stroke="${stroke(track)}" stroke-dasharray="${dashes}"/>`;
  });
  const key = tracks.map(
    (track) =>
      markup`<span><i style="border-top-style: ${track.guide ? "dashed" : "solid"}; color: ${stroke(track)}"></i>${track.label}</span> `,
  );
  const edge = Number(extent.toPrecision(3));
  return markup`<figure class="plan"><figcaption>${title}</figcaption>
<svg viewBox="-196 -160 376 334" role="img" aria-label="${title}">
<path d="M-150-150h300v300h-300z" fill="var(--page)" stroke="var(--muted)"/>
<path d="M-150 0h300M0-150v300" stroke="var(--rule)"/>
<g fill="none" stroke-width="1.5" stroke-linejoin="round">${lines}</g>
<g text-anchor="middle"><text x="-150" y="168">${-edge}</text><text y="168">x (m)</text><text x="150" y="168">${edge}</text></g>
<g text-anchor="end"><text x="-156" y="150">${-edge}</text><text x="-156" y="4">y (m)</text><text x="-156" y="-142">${edge}</text></g>
</svg><p class="key">${key}</p></figure>\n`;
}
