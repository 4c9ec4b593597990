// Fits a circle to the edges along rays from a first guess. Rays that meet glare, a finger or a shadow are outvoted.
import { type Circle, contains, type Picture, readColour, squaredDifference } from "./picture.js";

export interface Outline extends Circle {
  /** The share of the circle that has an edge running along it, from 0 to 1. */
  roundness: number;
  /** How far the colour inside differs from that outside, from 0 to 1. A drawn ring has an edge, but no step. */
  step: number;
}

const RAYS = 32;
const COS = Float64Array.from({ length: RAYS }, (_, k) => Math.cos((2 * Math.PI * k) / RAYS));
const SIN = Float64Array.from({ length: RAYS }, (_, k) => Math.sin((2 * Math.PI * k) / RAYS));
/** Each ray is read at this many places, which span 0.55 to 1.45 of the guessed radius. */
const PLACES = 21;
const MIDDLE = (PLACES - 1) / 2;
const PLACES_PER_RADIUS = 22;
/** In pixels. Closer places tell no more. */
const LEAST_SPACING = 0.4;
/** How far from the circle an edge may lie in each round of the fit, in radii, and in pixels more for a small ball. */
const TOLERANCES = [0.3, 0.2, 0.13, 0.1];
const PIXEL_TOLERANCE = 0.7;
/** In levels of colour: an edge that has half a vote, one that is half round, and half a step. */
const [VOTING_EDGE, ROUND_EDGE, HALF_STEP] = [15, 20, 30];
/** A ball at the picture's edge is judged by the rays that stay inside, but as if they were at least this many. */
const FEWEST_RAYS = 0.7 * RAYS;

// Working space, so that a fit allocates next to nothing.
const colours = new Float32Array(3 * (PLACES + 2));
const slopes = new Float32Array(RAYS * PLACES);
const edges = { x: new Float64Array(RAYS), y: new Float64Array(RAYS), strength: new Float64Array(RAYS) };

/** `radiusWeight` is how firmly the guessed radius is kept, as a number of rays' votes. */
export function fitOutline(picture: Picture, guess: Circle, radiusWeight: number): Outline {
  const spacing = Math.max(LEAST_SPACING, guess.radius / PLACES_PER_RADIUS);
  const circle = { x: guess.x, y: guess.y, radius: guess.radius };
  readSlopes(picture, guess, spacing);
  for (const share of TOLERANCES) {
    const tolerance = share * circle.radius + PIXEL_TOLERANCE;
    chooseEdges(guess, circle, spacing, tolerance);
    for (let pass = 0; pass < 3; pass++) moveToEdges(circle, 1.3 * tolerance, guess.radius, radiusWeight);
  }
  return judge(picture, circle);
}

/** How sure it is, from 0 to 1, that an outline is that of a solid round thing. */
export function crispness({ roundness, step }: Outline): number {
  return roundness * Math.sqrt(step);
}

/** Fills `slopes` with how fast the colour changes along each ray. */
function readSlopes(picture: Picture, { x, y, radius }: Circle, spacing: number): void {
  for (let ray = 0; ray < RAYS; ray++) {
    for (let place = 0; place < PLACES + 2; place++) {
      const out = Math.max(0, radius + (place - 1 - MIDDLE) * spacing);
      readColour(picture, x + out * COS[ray], y + out * SIN[ray], colours, 3 * place);
    }
    const seen = contains(picture, x + radius * COS[ray], y + radius * SIN[ray]);
    for (let place = 0; place < PLACES; place++)
      slopes[ray * PLACES + place] = seen
        ? Math.sqrt(squaredDifference(colours, 3 * place, 3 * place + 6))
        : 0;
  }
}

/** Fills `edges` with each ray's strongest edge near the circle. */
function chooseEdges(guess: Circle, circle: Circle, spacing: number, tolerance: number): void {
  for (let ray = 0; ray < RAYS; ray++) {
    const first = ray * PLACES;
    const shift = (circle.x - guess.x) * COS[ray] + (circle.y - guess.y) * SIN[ray];
    const expected = MIDDLE + (circle.radius + shift - guess.radius) / spacing;
    let best = 0;
    let peak = MIDDLE;
    for (let place = 0; place < PLACES; place++) {
      const miss = ((place - expected) * spacing) / tolerance;
      const merit = slopes[first + place] / ((1 + miss * miss) * (1 + miss * miss));
      if (merit <= best) continue;
      best = merit;
      peak = place;
    }
    while (peak > 0 && slopes[first + peak - 1] > slopes[first + peak]) peak--;
    while (peak < PLACES - 1 && slopes[first + peak + 1] > slopes[first + peak]) peak++;
    const out = guess.radius + (middleOfEdge(first, peak) - MIDDLE) * spacing;
    edges.x[ray] = guess.x + out * COS[ray];
    edges.y[ray] = guess.y + out * SIN[ray];
    edges.strength[ray] = slopes[first + peak];
  }
}

/** The centroid of an edge's upper half, which is steadier than its peak when it is blurred. */
function middleOfEdge(first: number, peak: number): number {
  const half = slopes[first + peak] / 2;
  let place = peak;
  while (place > 0 && slopes[first + place - 1] > half) place--;
  let mass = 0;
  let moment = 0;
  for (; place < PLACES && slopes[first + place] > half; place++) {
    mass += slopes[first + place] - half;
    moment += place * (slopes[first + place] - half);
  }
  return mass > 0 ? moment / mass : peak;
}

/** One Gauss-Newton step, with Tukey's weights: an edge further than `cutOff` from the circle has no vote. */
function moveToEdges(circle: Circle, cutOff: number, radius: number, radiusWeight: number): void {
  // The normal equations in x, y and the radius. The damping keeps them solvable when no ray votes.
  const damping = 0.1;
  let [xx, xy, yy] = [damping, 0, damping];
  let [xr, yr, rr] = [0, 0, damping + radiusWeight];
  let [pullX, pullY, pullR] = [0, 0, radiusWeight * (radius - circle.radius)];
  for (let ray = 0; ray < RAYS; ray++) {
    const across = edges.x[ray] - circle.x;
    const down = edges.y[ray] - circle.y;
    const out = Math.sqrt(across * across + down * down) + 1e-6;
    const miss = out - circle.radius;
    const fit = Math.max(0, 1 - (miss * miss) / (cutOff * cutOff));
    const vote = (fit * fit * edges.strength[ray]) / (edges.strength[ray] + VOTING_EDGE);
    const cos = across / out;
    const sin = down / out;
    xx += vote * cos * cos;
    xy += vote * cos * sin;
    yy += vote * sin * sin;
    xr += vote * cos;
    yr += vote * sin;
    rr += vote;
    pullX += vote * cos * miss;
    pullY += vote * sin * miss;
    pullR += vote * miss;
  }
  // Eliminate the radius, and solve for the centre.
  xx -= (xr * xr) / rr;
  xy -= (xr * yr) / rr;
  yy -= (yr * yr) / rr;
  pullX -= (xr * pullR) / rr;
  pullY -= (yr * pullR) / rr;
  const moveX = (yy * pullX - xy * pullY) / (xx * yy - xy * xy);
  const moveY = (xx * pullY - xy * pullX) / (xx * yy - xy * xy);
  circle.x += moveX;
  circle.y += moveY;
  circle.radius = Math.max(2, circle.radius + (pullR - xr * moveX - yr * moveY) / rr);
}

function judge(picture: Picture, circle: Circle): Outline {
  const { x, y, radius } = circle;
  let [roundness, step, seen] = [0, 0, 0];
  for (let ray = 0; ray < RAYS; ray++) {
    if (!contains(picture, x + radius * COS[ray], y + radius * SIN[ray])) continue;
    seen++;
    roundness += roundnessAt(picture, circle, edges.x[ray], edges.y[ray]);
    const change = changeAcross(
      picture,
      x + radius * COS[ray],
      y + radius * SIN[ray],
      0.3 * radius * COS[ray],
      0.3 * radius * SIN[ray],
    );
    step += change / (change + HALF_STEP * HALF_STEP);
  }
  const rays = Math.max(seen, FEWEST_RAYS);
  return { x, y, radius, roundness: roundness / rays, step: step / rays };
}

/** 1 for an edge that lies on the circle and runs along it. */
function roundnessAt(picture: Picture, circle: Circle, x: number, y: number): number {
  const out = Math.sqrt((x - circle.x) * (x - circle.x) + (y - circle.y) * (y - circle.y)) + 1e-6;
  const reach = Math.max(1, circle.radius / 9);
  const across = (reach * (x - circle.x)) / out;
  const down = (reach * (y - circle.y)) / out;
  const radial = changeAcross(picture, x, y, across, down);
  const tangential = changeAcross(picture, x, y, -down, across);
  const miss = (out - circle.radius) / (0.1 * circle.radius + 0.1);
  const alignment = Math.max(0, radial - 2 * tangential) / (radial + tangential + ROUND_EDGE * ROUND_EDGE);
  return alignment / (1 + miss * miss * miss * miss);
}

/** The squared change in colour from one side of a point to the other. */
function changeAcross(picture: Picture, x: number, y: number, across: number, down: number): number {
  readColour(picture, x + across, y + down, colours, 0);
  readColour(picture, x - across, y - down, colours, 3);
  return squaredDifference(colours, 0, 3);
}
