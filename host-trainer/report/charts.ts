import type { Outline } from "../../shared/outline.js";
import { rounded } from "../rounding.js";
import { type ChartData, formatNumber, LINE_COLOURS } from "./chart-data.js";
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
  /** The values are sizes, such as errors: the axis starts at 0, and a long line keeps its peaks. */
  sizes?: boolean;
  /** As tall as a view from above, to stand beside one. */
  tall?: boolean;
}

export interface PlateTrack extends LineStyle {
  /** In m. A place that is not finite leaves a gap. */
  x: readonly number[];
  y: readonly number[];
}

/** More points than a screen can show only make the file large. */
const MAX_POINTS = 4000;

const strideFor = (length: number): number => Math.ceil(length / MAX_POINTS);

function thin<T>(values: readonly T[]): T[] {
  return values.filter((_, k) => k % strideFor(values.length) === 0);
}

/** As `thin`, with the largest of the values that each point stands for. */
function thinToPeaks(values: readonly number[]): number[] {
  const stride = strideFor(values.length);
  return thin(values).map((_, i) =>
    Math.max(...values.slice(i * stride, (i + 1) * stride).filter(Number.isFinite)),
  );
}

export function inMillimetres(metres: readonly number[]): number[] {
  return metres.map((value) => 1000 * value);
}

function colourOf(line: LineStyle, all: readonly LineStyle[]): string {
  if (line.guide) return "--muted";
  return `--line-${(line.colour ?? all.filter(({ guide }) => !guide).indexOf(line)) % LINE_COLOURS}`;
}

/** Lines over a common horizontal axis. The reader can drag to zoom, and point to read values. */
export function lineChart(chart: LineChart): Html {
  const { title, xLabel, x, lines, scale = "linear", legend = true, sizes = false, tall = false } = chart;
  const points = (value: (k: number) => number): (number | null)[] =>
    (sizes ? thinToPeaks : thin<number>)(x.map((_, k) => value(k))).map((y) =>
      Number.isFinite(y) && (y > 0 || scale !== "log") ? rounded(y, 4) : null,
    );
  const data: ChartData = {
    xLabel,
    x: thin(x).map((value) => rounded(value, 8)),
    scale,
    legend,
    fromZero: sizes,
    height: tall ? 380 : 240,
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

/** From the centre of a view from above to its frame, in the drawing's units. */
const FRAME = 150;

/** Round places within `±extent`, at most three on each side of 0. */
function gridPlaces(extent: number): number[] {
  const power = 10 ** Math.floor(Math.log10(extent / 4));
  const step = power * ([1, 2, 2.5, 5].find((factor) => extent < 3.5 * factor * power) ?? 10);
  const count = Math.floor(extent / step + 1e-9);
  return Array.from({ length: 2 * count + 1 }, (_, i) => (i - count) * step);
}

/** A plate's outline. Where its shape is not known, as for a bare log, only its half width in m. */
export type Plate = Outline | number;

/** The unbroken stretches of a track, as the drawing's x and y. */
function stretchesOf({ x, y }: PlateTrack): number[][][] {
  const stretches: number[][][] = [[]];
  for (const point of thin(x.map((across, k) => [across, -y[k]]))) {
    if (point.every(Number.isFinite)) stretches[stretches.length - 1].push(point);
    else stretches.push([]);
  }
  return stretches.filter(({ length }) => length > 0);
}

/** With a rim, its edge is drawn thick. */
function plateShape({ round, rim, halfWidths }: Outline, toDrawing: (metres: number) => string): Html {
  const [x, y] = halfWidths.map(toDrawing);
  const style = markup`class="plate" fill="var(--page)" stroke="var(--muted)" stroke-width="${rim ? 2.5 : 1}"`;
  return round
    ? markup`<ellipse ${style} rx="${x}" ry="${y}"/>`
    : markup`<path ${style} d="M-${x}-${y}H${x}V${y}H-${x}z"/>`;
}

/**
 * The view from above, to scale in mm, with x to the right and y up. It shows the whole plate, or more if a track goes
 * further. Without a plate, it fits the tracks.
 */
export function planView(title: string, tracks: readonly PlateTrack[], plate?: Plate): Html {
  const halfWidth = typeof plate === "object" ? Math.max(...plate.halfWidths) : plate;
  const coordinates = tracks.flatMap(({ x, y }) => [...x, ...y]).filter(Number.isFinite);
  const reach = coordinates.reduce((most, at) => Math.max(most, Math.abs(at)), 0.01);
  const extent = halfWidth === undefined ? 1.15 * reach : Math.max(halfWidth, reach);
  const toDrawing = (metres: number): string => ((FRAME * metres) / extent).toFixed(2);
  const stroke = (track: PlateTrack): string => `var(${colourOf(track, tracks)})`;
  const lines = tracks.map((track) => {
    const style = track.guide && markup` stroke-dasharray="5 4" stroke-width="1"`;
    return stretchesOf(track).map((stretch) => {
      const points = stretch.map((point) => point.map(toDrawing).join()).join(" ");
      return markup`<polyline data-label="${track.label}" points="${points}" stroke="${stroke(track)}"${style}/>`;
    });
  });
  const key = tracks.map(
    (track) =>
      markup`<span><i style="border-top-style: ${track.guide ? "dashed" : "solid"}; color: ${stroke(track)}"></i>${track.label}</span> `,
  );
  const grid = gridPlaces(extent).map((place) => {
    const [across, up, label] = [toDrawing(place), toDrawing(-place), formatNumber(1000 * place)];
    return markup`<path d="M${across}-150v300M-150 ${up}h300" stroke="var(--rule)"/>
<text x="${across}" y="166" text-anchor="middle">${label}</text><text x="-156" y="${up}" dy="4" text-anchor="end">${label}</text>`;
  });
  return markup`<figure class="plan" data-millimetres-per-unit="${(1000 * extent) / FRAME}"><figcaption>${title}</figcaption>
<svg viewBox="-212 -160 380 348" role="img" aria-label="${title}">
${typeof plate === "object" && plateShape(plate, toDrawing)}${grid}
<g fill="none" stroke-width="1.5" stroke-linejoin="round">${lines}<circle r="4" stroke="var(--ink)"/></g>
<g text-anchor="middle"><text y="183">x (mm)</text><text y="-200" transform="rotate(-90)">y (mm)</text></g>
</svg><p class="key">${key}</p></figure>\n`;
}
