// Colour says where to look, the outline says where the centre is, and the model says whether it is the ball.
import { saturation } from "./appearance.js";
import type { BallModel, Candidate } from "./ball-model.js";
import { ChanceMap } from "./chance-map.js";
import { centreOfCell, type Grid, gridOf } from "./grid.js";
import { fitOutline } from "./outline.js";
import { type Circle, distance, type Picture, type Region, within } from "./picture.js";
import { Ring } from "./ring.js";

const CELLS_PER_RADIUS = 4;
/** How far beyond a region its grid must reach for a ball at its edge to have a border, in radii. */
const MARGIN = 2;
/** A cell needs this contrast to be tested for a ring, and this much of both together to be fitted. */
const [LEAST_CONTRAST, LEAST_PROMISE] = [0.1, 0.35];
/** Only this many cells are tested for a ring, which bounds the time that a cluttered picture takes. */
const MOST_RINGS = 4000;
/** How firmly a fit keeps to the known radius, as a number of rays' votes. */
const RADIUS_WEIGHT = 6;
/** The centroid takes the outline's place as each of these goes from its first value to its second. */
const SMEARED = { roundness: [0.7, 0.5], contrast: [0.5, 0.7], saturation: [0.08, 0.13] } as const;

export function cellSizeFor(radius: number): number {
  return Math.max(1, Math.round(radius / CELLS_PER_RADIUS));
}

/** Up to `most` circles in a region, or just beyond it, that may be the ball. */
export function search(picture: Picture, model: BallModel, region: Region, most: number): Candidate[] {
  const { radius } = model;
  const margin = MARGIN * radius;
  const { left, top, right, bottom } = region;
  const wider = { left: left - margin, top: top - margin, right: right + margin, bottom: bottom + margin };
  const grid = gridOf(picture, wider, cellSizeFor(radius));
  const map = new ChanceMap(grid, model.chances);
  return promisingCircles(grid, map.contrasts(radius), radius, most).map((guess) =>
    allowForSmear(picture, model, map, guess, examine(picture, model, guess)),
  );
}

/** Fits and judges whatever lies at a guess. */
export function examine(picture: Picture, model: BallModel, guess: Circle): Candidate {
  return model.judge(picture, fitOutline(picture, guess, RADIUS_WEIGHT));
}

function promisingCircles(grid: Grid, contrasts: Float32Array, radius: number, most: number): Circle[] {
  const ring = new Ring(grid, radius);
  const least = contrastOfBest(contrasts, MOST_RINGS);
  const peaks: { x: number; y: number; promise: number }[] = [];
  for (let cell = 0; cell < contrasts.length; cell++) {
    if (contrasts[cell] < least) continue;
    const row = Math.floor(cell / grid.columns);
    const column = cell - row * grid.columns;
    const promise = contrasts[cell] + ring.score(column, row);
    if (promise < LEAST_PROMISE) continue;
    const { x, y } = centreOfCell(grid, column, row);
    peaks.push({ x, y, promise });
  }
  const circles: Circle[] = [];
  for (const peak of peaks.sort((a, b) => b.promise - a.promise)) {
    if (circles.length === most) break;
    if (circles.every((circle) => distance(circle, peak) > radius))
      circles.push({ x: peak.x, y: peak.y, radius });
  }
  return circles;
}

/** The contrast that about `count` cells reach, or `LEAST_CONTRAST` if that is more. */
function contrastOfBest(contrasts: Float32Array, count: number): number {
  const steps = 256;
  const cells = new Uint32Array(steps + 1);
  for (let cell = 0; cell < contrasts.length; cell++)
    if (contrasts[cell] >= LEAST_CONTRAST) cells[Math.floor(contrasts[cell] * steps)]++;
  let step = steps;
  for (let sum = cells[step]; step > 0 && sum < count; sum += cells[step]) step--;
  return Math.max(LEAST_CONTRAST, step / steps);
}

/** A smeared ball has no outline to speak of. If its colour stands out, the middle of that is better. */
function allowForSmear(
  picture: Picture,
  model: BallModel,
  map: ChanceMap,
  guess: Circle,
  fitted: Candidate,
): Candidate {
  const need =
    ramp(fitted.roundness, SMEARED.roundness) * ramp(saturation(model.appearance), SMEARED.saturation);
  if (need === 0) return fitted;
  const middle = model.judge(picture, { ...fitted, ...map.centroid(guess), radius: guess.radius });
  const share = need * ramp(middle.contrast, SMEARED.contrast);
  const mixed = { ...fitted };
  for (const key of ["x", "y", "radius", "score"] as const) mixed[key] += share * (middle[key] - fitted[key]);
  return mixed;
}

function ramp(value: number, [from, to]: readonly [number, number]): number {
  return within((value - from) / (to - from), 0, 1);
}
