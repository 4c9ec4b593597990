// How far the SVG reader's strokes are from Chromium's outlines: `npm run bench:svg -- FOLDER`.
// Each folder in FOLDER is a row, so sort the files by the program that saved them.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { chromium } from "playwright-core";
import type { Sketch } from "../host-trainer/drawing/sketch.js";
import { boxAround, sizeOf } from "../host-trainer/drawing/svg/geometry.js";
import { readSvg } from "../host-trainer/drawing/svg/read-svg.js";
import { InputError } from "../host-trainer/errors.js";
import type { Point } from "../shared/corner-map.js";
import { findChromium } from "./chromium.js";
import { outlinesInBrowser } from "./svg-in-browser.js";
import { printTable } from "./table.js";

/** As shares of a drawing's longer side: the deviation at which a file is named, and the furthest that is measured. */
const NAMED = 0.0005;
const REACH = 0.01;
/** The spacing of Chromium's points, likewise. The coarse one is quick, but cuts the tip off a sharp bend. */
const COARSE_STEP = 1 / 200;
const FINE_STEP = 1 / 3000;

function distanceToPiece([x, y]: Point, [x0, y0]: Point, [x1, y1]: Point): number {
  const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2);
  const share = Math.min(1, Math.max(0, along || 0));
  return Math.hypot(x - x0 - share * (x1 - x0), y - y0 - share * (y1 - y0));
}

/** The line's points, with more between those that are over `spacing` apart. */
function filledIn(line: Point[], spacing: number): Point[] {
  return line.flatMap(([x1, y1], index) => {
    const [x0, y0] = line[Math.max(0, index - 1)];
    const count = Math.min(10_000, Math.ceil(Math.hypot(x1 - x0, y1 - y0) / spacing) || 1);
    return Array.from({ length: count }, (_, i): Point => [
      x1 + ((x0 - x1) * i) / count,
      y1 + ((y0 - y1) * i) / count,
    ]).reverse();
  });
}

/** For each line of `from`, the furthest that it gets from all the lines of `to`, up to `reach`. */
function strays(from: Point[][], to: Point[][], reach: number): number[] {
  const cells = new Map<number, [Point, Point][]>();
  const cellOf = ([x, y]: Point): number => Math.floor(x / reach) * 1e6 + Math.floor(y / reach);
  for (const line of to.map((points) => filledIn(points, reach / 2)))
    for (const [index, point] of line.slice(1).entries()) {
      const pieces = cells.get(cellOf(point)) ?? [];
      pieces.push([line[index], point]);
      cells.set(cellOf(point), pieces);
    }
  const around = [0, -1, 1].flatMap((x) => [0, -1, 1].map((y) => x * 1e6 + y));
  return from.map((line) => {
    let worst = 0;
    for (const point of filledIn(line, reach / 2)) {
      let nearest = reach;
      for (const offset of around) {
        for (const piece of cells.get(cellOf(point) + offset) ?? [])
          if (nearest > worst) nearest = Math.min(nearest, distanceToPiece(point, ...piece));
      }
      worst = Math.max(worst, nearest);
    }
    return worst;
  });
}

/** The furthest that either drawing gets from the other. The reader may miss as many outlines as it says it left out. */
function deviation({ strokes, leftOut }: Sketch, outlines: Point[][], size: number): number {
  const lines = strokes.map(({ points, closed }) => (closed ? [...points, points[0]] : points));
  const excused = leftOut.reduce(
    (sum, note) => sum + Number(/^Left out (\d+) (?:background|shape)/.exec(note)?.[1] ?? 0),
    0,
  );
  const missed =
    strays(outlines, lines, REACH * size)
      .sort((a, b) => b - a)
      .at(excused) ?? 0;
  return strays(lines, outlines, REACH * size).reduce((a, b) => Math.max(a, b), missed) / size;
}

const folder = process.argv.at(2);
const executablePath = findChromium();
if (!folder || !executablePath) {
  console.error(
    folder ? "Put Chromium on PATH, or name it in BALLPLATE_CHROMIUM." : "Give a folder of SVG files.",
  );
  process.exit(2);
}
const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-background-networking"],
});
const page = await browser.newPage({ offline: true });
// The files are anyone's, so they may run no script and load nothing.
await page.setContent(
  `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
);

async function compare(text: string, sketch: Sketch, step: number): Promise<number | undefined> {
  const size = sizeOf(boxAround(sketch.strokes.flatMap(({ points }) => points)));
  const outlines = await page.evaluate(outlinesInBrowser, { text, step: step * size });
  return outlines === undefined ? undefined : deviation(sketch, JSON.parse(outlines) as Point[][], size);
}

const percent = (share: number): string =>
  `${(100 * share).toFixed(3)}%${share > 0.999 * REACH ? " or more" : ""}`;
const groups = new Map<string, { files: number; refused: number; deviations: number[] }>();
const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
  name.endsWith(".svg"),
);
for (const name of names.sort()) {
  const group = groups.get(dirname(name)) ?? { files: 0, refused: 0, deviations: [] };
  groups.set(dirname(name), group);
  group.files++;
  const text = readFileSync(join(folder, name), "utf8");
  try {
    const sketch = readSvg(text, name);
    let share = await compare(text, sketch, COARSE_STEP);
    if (share !== undefined && share > NAMED) share = await compare(text, sketch, FINE_STEP);
    if (share === undefined) console.log(`${name} does not open in Chromium.`);
    else group.deviations.push(share);
    if (share !== undefined && share > NAMED) console.log(`${name} is off by ${percent(share)}.`);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    group.refused++;
    console.log(error.message);
  }
}
await browser.close();

printTable(
  "\nDeviation from Chromium, as a share of the drawing's longer side",
  ["folder", "files", "refused", "compared", "median", "worst"],
  [...groups].map(([name, { files, refused, deviations }]) => {
    const sorted = deviations.sort((a, b) => a - b);
    const figures = [sorted.at(sorted.length >> 1), sorted.at(-1)];
    return [
      name,
      ...[files, refused, sorted.length].map(String),
      ...figures.map((share) => (share === undefined ? "" : percent(share))),
    ];
  }),
);
