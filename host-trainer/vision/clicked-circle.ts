// A click picks a circle, not a colour, so it hardly matters where on the ball it lands.
import { appearanceOf } from "./appearance.js";
import { centreOfCell, gridOf } from "./grid.js";
import { crispness, fitOutline, type Outline } from "./outline.js";
import { type Circle, contains, distance, type Picture, type Point, squareAround } from "./picture.js";
import { Ring } from "./ring.js";
import { INSIDE, samplesOf } from "./samples.js";

/** In pixels. Anything smaller looks round. */
const LEAST_RADIUS = 3.5;
/** As a share of the picture's shorter side. Anything larger is the plate. */
const MOST_RADIUS = 0.3;
/** From one radius that is tried to the next. A fit makes up the difference. */
const RADIUS_STEP = 1.15;
const CELLS_PER_RADIUS = 5;
/** A ring that scores less is not worth a fit. */
const LEAST_RING = 0.15;
/** Corners, creases and texture stay below this. */
const LEAST_CRISPNESS = 0.42;
/** How many times larger than its glint a ball may be. */
const GLINT_RATIO = { least: 1.8, most: 9 };

/** The round thing under a click. */
export function clickedCircle(picture: Picture, click: Point): Outline | undefined {
  if (!contains(picture, click.x, click.y)) return undefined;
  const most = MOST_RADIUS * Math.min(picture.width, picture.height);
  const outlines: Outline[] = [];
  for (let radius = LEAST_RADIUS; radius <= most; radius *= RADIUS_STEP) {
    const guess = bestRing(picture, click, radius);
    if (!guess) continue;
    const outline = fitOutline(picture, fitOutline(picture, guess, 1), 1);
    const covers = outline.radius >= LEAST_RADIUS && distance(outline, click) < outline.radius;
    if (covers && crispness(outline) >= LEAST_CRISPNESS) outlines.push(outline);
  }
  const best = outlines.sort((a, b) => crispness(b) - crispness(a)).at(0);
  return best && (outlines.find((outer) => outer.radius < most / 2 && isGlint(picture, best, outer)) ?? best);
}

/** The likeliest circle of this radius that covers the click. */
function bestRing(picture: Picture, click: Point, radius: number): Circle | undefined {
  const cellSize = Math.max(1, Math.floor(radius / CELLS_PER_RADIUS));
  const grid = gridOf(picture, squareAround(click, 2 * radius + 3 * cellSize), cellSize);
  const ring = new Ring(grid, radius);
  let best: Point | undefined;
  let bestScore = LEAST_RING;
  for (let row = 0; row < grid.rows; row++)
    for (let column = 0; column < grid.columns; column++) {
      const centre = centreOfCell(grid, column, row);
      const score = distance(centre, click) > radius ? 0 : ring.score(column, row);
      if (score > bestScore) [best, bestScore] = [centre, score];
    }
  return best && { ...best, radius };
}

/** A glint is a small round thing too, but it lies within a darker one. */
function isGlint(picture: Picture, inner: Circle, outer: Circle): boolean {
  const level = (circle: Circle): number => appearanceOf(samplesOf(picture, circle, INSIDE)).level;
  const ratio = outer.radius / inner.radius;
  return ratio > GLINT_RATIO.least && ratio < GLINT_RATIO.most && level(outer) < level(inner);
}
