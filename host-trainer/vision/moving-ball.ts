// With no click: whatever moves is tried as a click, and the round thing that travels is kept.
import { BallFinder } from "./ball-finder.js";
import { clickedCircle } from "./clicked-circle.js";
import { centreOfCell, type Grid, gridOf } from "./grid.js";
import { crispness, type Outline } from "./outline.js";
import { type Circle, distance, type Picture, type Point, wholeOf, within } from "./picture.js";

/** The scene without what moves is the median of this many pictures. Every other one is searched for movement. */
const KEY_FRAMES = 9;
const CELLS_ACROSS = 200;
/** In cells. An edge that shifts no further than this is the plate rocking, or the camera shaking. */
const SWAY = 2;
/** A larger change in a channel counts no more, so that a glint does not outweigh a ball. */
const MOST_CHANGE = 60;
/** Change is summed over the cells this near, and has to come to this mean, for a cell's three channels together. */
const [PATCH, LEAST_CHANGE] = [2, 15];
/** In each picture that is searched: how many clicks are tried, and how many cells apart. */
const [CLICKS, CLICK_SPACING] = [10, 8];
const MOST_GUESSES = 5;
/** The ball has to be found in this share of the pictures, and to travel this many radii. */
const [LEAST_SEEN, LEAST_TRAVEL] = [0.8, 1.5];
/** Travel counts up to this share of the picture's width, since a false track can leap far. */
const FULL_TRAVEL = 1 / 8;

/** The range of each cell's red, green and blue, as the scene sways. */
interface Background {
  least: Uint8Array;
  most: Uint8Array;
}

interface Guess {
  frame: number;
  circle: Outline;
}

/** The round thing that travels in a few seconds of pictures, all of one size. A click on its centre in that frame teaches it. */
export function findMovingBall(pictures: readonly Picture[]): { frame: number; circle: Circle } | undefined {
  if (pictures.length < 2) return undefined;
  let best: Guess | undefined;
  let bestMerit = 0;
  for (const guess of roundThingsThatMove(pictures).slice(0, MOST_GUESSES)) {
    const merit = meritOf(pictures, guess);
    if (merit > bestMerit) [best, bestMerit] = [guess, merit];
  }
  if (!best) return undefined;
  const { frame, circle } = ballAbove(pictures, best) ?? best;
  return { frame, circle: { x: circle.x, y: circle.y, radius: circle.radius } };
}

/** Seen from the side, a ball's reflection in a glossy plate travels just below it, and is often the crisper of the two. */
function ballAbove(pictures: readonly Picture[], { frame, circle }: Guess): Guess | undefined {
  const touching = { ...circle, y: circle.y - 2 * circle.radius };
  const above = clickedCircle(pictures[frame], touching);
  if (!above || !isSameCircle(touching, above)) return undefined;
  const guess = { frame, circle: above };
  return meritOf(pictures, guess) > 0 ? guess : undefined;
}

/** The crispest first. */
function roundThingsThatMove(pictures: readonly Picture[]): Guess[] {
  const cellSize = Math.max(1, Math.round(Math.max(pictures[0].width, pictures[0].height) / CELLS_ACROSS));
  const frames = Array.from({ length: KEY_FRAMES }, (_, k) =>
    Math.round((k * (pictures.length - 1)) / (KEY_FRAMES - 1)),
  );
  const grids = frames.map((frame) => gridOf(pictures[frame], wholeOf(pictures[0]), cellSize));
  const background = backgroundOf(grids);
  const guesses: Guess[] = [];
  for (let k = 0; k < KEY_FRAMES; k += 2)
    for (const click of changedPlaces(grids[k], background)) {
      const circle = clickedCircle(pictures[frames[k]], click);
      if (circle) guesses.push({ frame: frames[k], circle });
    }
  guesses.sort((a, b) => crispness(b.circle) - crispness(a.circle));
  // A thing that stays put is met in every picture, and must not crowd out the rest.
  return guesses.filter(({ circle }, k) =>
    guesses.slice(0, k).every((crisper) => !isSameCircle(crisper.circle, circle)),
  );
}

function isSameCircle(a: Circle, b: Circle): boolean {
  return distance(a, b) + Math.abs(a.radius - b.radius) < a.radius;
}

function backgroundOf(grids: readonly Grid[]): Background {
  const { columns, rows } = grids[0];
  const usual = medianOf(grids);
  const [least, most] = [usual.slice(), usual.slice()];
  for (let row = SWAY; row < rows - SWAY; row++)
    for (let at = 3 * (row * columns + SWAY); at < 3 * ((row + 1) * columns - SWAY); at++)
      for (let down = -SWAY; down <= SWAY; down++)
        for (let across = -SWAY; across <= SWAY; across++) {
          const level = usual[at + 3 * (down * columns + across)];
          least[at] = Math.min(least[at], level);
          most[at] = Math.max(most[at], level);
        }
  return { least, most };
}

function medianOf(grids: readonly Grid[]): Uint8Array {
  const levels = new Uint8Array(grids.length);
  return grids[0].colours.map((_, at) => {
    for (let k = 0; k < grids.length; k++) levels[k] = grids[k].colours[at];
    return levels.sort()[grids.length >> 1];
  });
}

/** Where a picture differs most from the background. */
function changedPlaces(grid: Grid, { least, most }: Background): Point[] {
  const { colours, columns, rows, cellSize } = grid;
  const changes = new Uint8Array(columns * rows);
  for (let at = 0; at < colours.length; at++)
    changes[Math.floor(at / 3)] += within(
      Math.max(least[at] - colours[at], colours[at] - most[at]),
      0,
      MOST_CHANGE,
    );
  const patches: (Point & { change: number })[] = [];
  for (let row = PATCH; row < rows - PATCH; row++)
    for (let column = PATCH; column < columns - PATCH; column++) {
      let sum = 0;
      for (let y = row - PATCH; y <= row + PATCH; y++)
        for (let x = column - PATCH; x <= column + PATCH; x++) sum += changes[y * columns + x];
      const change = sum / (2 * PATCH + 1) ** 2;
      if (change >= LEAST_CHANGE) patches.push({ ...centreOfCell(grid, column, row), change });
    }
  const places: Point[] = [];
  for (const patch of patches.sort((a, b) => b.change - a.change)) {
    if (places.length === CLICKS) break;
    if (places.every((place) => distance(place, patch) > CLICK_SPACING * cellSize)) places.push(patch);
  }
  return places;
}

/** Follows a guess to the last picture and back to the first. It is 0 for a thing that is often lost, or stays put. */
function meritOf(pictures: readonly Picture[], { frame, circle }: Guess): number {
  const track = [pictures.slice(frame), pictures.slice(0, frame).reverse()].flatMap((run) => {
    const finder = BallFinder.teach(pictures[frame], circle.x, circle.y);
    return run.flatMap((picture) => finder?.look(picture) ?? []);
  });
  const seen = track.length / pictures.length;
  const travel = track.reduce((most, place) => Math.max(most, distance(place, circle)), 0);
  if (seen < LEAST_SEEN || travel < LEAST_TRAVEL * circle.radius) return 0;
  return seen * crispness(circle) ** 2 * Math.sqrt(Math.min(travel, FULL_TRAVEL * pictures[0].width));
}
