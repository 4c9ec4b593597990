// A click picks a circle, not a colour, so it hardly matters where on the ball it lands.
import { type Appearance, appearanceOf, saturation, TINT_NOISE } from "./appearance.js";
import { centreOfCell, gridOf } from "./grid.js";
import { crispness, fitOutline, type Outline } from "./outline.js";
import { type Circle, contains, distance, type Picture, type Point, squareAround } from "./picture.js";
import { Ring } from "./ring.js";
import { INSIDE, median, samplesOf } from "./samples.js";

/** In pixels. Anything smaller looks round. */
const LEAST_RADIUS = 3.5;
/** As a share of the picture's shorter side. Anything larger is the plate. */
const MOST_RADIUS = 0.3;
/** From one radius that is tried to the next. A fit makes up the difference. */
const RADIUS_STEP = 1.15;
const CELLS_PER_RADIUS = 5;
/** A ring that scores less is not worth a fit. */
const LEAST_RING = 0.15;
/** Hardly a corner, crease or texture reaches the first. The second is asked of a circle that overrules a crisper one. */
const [LEAST_CRISPNESS, SURE_CRISPNESS] = [0.36, 0.42];
/** What a circle counts for if the click is just outside it, so that a ball wins over the reflection that it touches. */
const NEAR_MISS = 0.7;
/** How many times larger a ball may be than a glint or a mark on it. Up to `disc`, it may also be a disc under a ball. */
const SPOT_RATIO = { least: 1.8, disc: 3, most: 9 };
/** As shares of the picture's shorter side: the largest radius of a mark, and of a ball that overrules a spot on it. */
const [MOST_MARK, MOST_SPOTTED] = [0.0125, 0.15];
/** The brightness of a printed disc varies by less than this share, and that of a ball by more. */
const FLAT = 0.05;

/** The round thing under a click. */
export function clickedCircle(picture: Picture, click: Point): Outline | undefined {
  if (!contains(picture, click.x, click.y)) return undefined;
  const most = MOST_RADIUS * Math.min(picture.width, picture.height);
  const outlines: Outline[] = [];
  for (let radius = LEAST_RADIUS; radius <= most; radius *= RADIUS_STEP) {
    const guess = bestRing(picture, click, radius);
    if (!guess) continue;
    const outline = fitOutline(picture, fitOutline(picture, guess, 1), 1);
    const covers = outline.radius >= LEAST_RADIUS && isOn(click, outline);
    if (covers && crispness(outline) >= LEAST_CRISPNESS) outlines.push(outline);
  }
  const merit = (outline: Outline): number =>
    crispness(outline) * (distance(outline, click) < outline.radius ? 1 : NEAR_MISS);
  const best = outlines.sort((a, b) => merit(b) - merit(a)).at(0);
  if (!best) return undefined;
  return outlines.find((other) => isSpotOn(picture, best, other) || liesOn(picture, other, best)) ?? best;
}

/** A ball's blurred edge looks a little larger than the circle that fits it. */
function isOn(click: Point, circle: Circle): boolean {
  return distance(click, circle) < 1.1 * circle.radius + 1;
}

/** The likeliest circle of this radius that covers the click. */
function bestRing(picture: Picture, click: Point, radius: number): Circle | undefined {
  const cellSize = Math.max(1, Math.floor(radius / CELLS_PER_RADIUS));
  const grid = gridOf(picture, squareAround(click, 2.1 * radius + 4 * cellSize), cellSize);
  const ring = new Ring(grid, radius);
  let best: Point | undefined;
  let bestScore = LEAST_RING;
  for (let row = 0; row < grid.rows; row++)
    for (let column = 0; column < grid.columns; column++) {
      const centre = centreOfCell(grid, column, row);
      const score = isOn(click, { x: centre.x, y: centre.y, radius }) ? ring.score(column, row) : 0;
      if (score > bestScore) [best, bestScore] = [centre, score];
    }
  return best && { ...best, radius };
}

/** A glint or a logo is a round thing too, and can be crisper than its ball. */
function isSpotOn(picture: Picture, spot: Circle, ball: Outline): boolean {
  const side = Math.min(picture.width, picture.height);
  const ratio = ball.radius / spot.radius;
  if (ratio < SPOT_RATIO.least || ratio > SPOT_RATIO.most) return false;
  if (ball.radius > MOST_SPOTTED * side || crispness(ball) < SURE_CRISPNESS) return false;
  if (spot.radius < MOST_MARK * side && ratio > SPOT_RATIO.disc) return true;
  const [inner, outer] = [appearanceIn(picture, spot), appearanceIn(picture, ball)];
  if (saturation(inner) > saturation(outer) + TINT_NOISE) return false;
  // A small spot has to be a glint. A large one has to lie on something that is shaded like a ball.
  return ratio > SPOT_RATIO.disc ? inner.level > outer.level : !isFlat(outer);
}

/** A printed disc or a round plate is often crisper than the ball that lies on it. */
function liesOn(picture: Picture, ball: Outline, disc: Outline): boolean {
  const side = Math.min(picture.width, picture.height);
  if (disc.radius < SPOT_RATIO.least * ball.radius || ball.radius < MOST_MARK * side) return false;
  if (crispness(ball) < SURE_CRISPNESS || isSpotOn(picture, ball, disc)) return false;
  return disc.radius > MOST_SPOTTED * side || isFlat(appearanceIn(picture, disc));
}

function appearanceIn(picture: Picture, circle: Circle): Appearance {
  return appearanceOf(samplesOf(picture, circle, INSIDE));
}

function isFlat({ shading }: Appearance): boolean {
  return median(shading.map(Math.abs)) < FLAT;
}
