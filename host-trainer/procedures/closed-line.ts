// A closed line is a list of places, joined straight, whose last is its first again.

/** In m. */
export interface Place {
  x: number;
  y: number;
}

/** Bounds the work on a line of any length. */
const MAX_PIECES = 8000;
/** Jitter lengthens a line, and so hides from a filter that is set by length. Each pass finds more of it. */
const PASSES = Object.freeze({ least: 3, most: 10 });
/** A pass that shortens the line by less than this share is the last. */
const SETTLED = 0.1;

export const distance = (a: Place, b: Place): number => Math.hypot(a.x - b.x, a.y - b.y);

export function between(a: Place, b: Place, share: number): Place {
  return { x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) };
}

/** How far along the line each of its places lies. */
function distancesAlong(line: readonly Place[]): number[] {
  let sum = 0;
  return line.map((place, i) => (sum += i === 0 ? 0 : distance(line[i - 1], place)));
}

const lengthOf = (line: readonly Place[]): number => distancesAlong(line)[line.length - 1];

/** The same line, with more places on any leg that is longer than `step`. The given ones are the same objects. */
export function subdivide(line: readonly Place[], step: number): Place[] {
  const longest = Math.max(step, lengthOf(line) / MAX_PIECES);
  return line.flatMap((to, i) => {
    const pieces = i === 0 ? 1 : Math.ceil(distance(line[i - 1], to) / longest);
    return [...Array.from({ length: pieces - 1 }, (_, k) => between(line[i - 1], to, (k + 1) / pieces)), to];
  });
}

/** A closed line as places at even steps along it, whatever the spacing of those that it was given by. */
export class EvenLine {
  /** The first is not repeated. */
  readonly places: Place[] = [];
  readonly step: number;
  /** For each given place, how many steps along it lies. */
  readonly given: number[];

  /** The line must have a length. The step grows if there would be more than `most` places. */
  constructor(line: readonly Place[], step: number, most = MAX_PIECES) {
    const along = distancesAlong(line);
    const length = along[along.length - 1];
    const count = Math.min(most, Math.ceil(length / step));
    this.step = length / count;
    this.given = along.map((metres) => metres / this.step);
    for (let k = 0, leg = 0; k < count; k++) {
      while (this.given[leg + 1] <= k) leg++;
      const share = (k - this.given[leg]) / (this.given[leg + 1] - this.given[leg]);
      this.places.push(between(line[leg], line[leg + 1], share));
    }
  }
}

/** The entry at any whole index of a list that goes round. */
export function round<Entry>(entries: readonly Entry[], index: number): Entry {
  return entries[((index % entries.length) + entries.length) % entries.length];
}

/** The place at any index, whole or not, of a list that goes round. */
export function placeAt(places: readonly Place[], index: number): Place {
  const before = Math.floor(index);
  return between(round(places, before), round(places, before + 1), index - before);
}

/** A Gaussian mean, whose `width` counts places. */
function blur(places: readonly Place[], width: number): Place[] {
  const reach = Math.ceil(3 * width);
  const weights = Array.from({ length: 2 * reach + 1 }, (_, k) =>
    Math.exp(-(((k - reach) / width) ** 2) / 2),
  );
  const total = weights.reduce((sum, weight) => sum + weight);
  const padded = Array.from({ length: places.length + 2 * reach }, (_, i) => round(places, i - reach));
  return places.map((_, i) => {
    let [x, y] = [0, 0];
    for (let k = 0; k < weights.length; k++) {
      x += weights[k] * padded[i + k].x;
      y += weights[k] * padded[i + k].y;
    }
    return { x: x / total, y: y / total };
  });
}

/** Where each place of the line goes once wiggles of a few times `width`, in m, are ironed out. */
export function smooth(line: readonly Place[], width: number): readonly Place[] {
  for (let pass = 1; pass <= PASSES.most; pass++) {
    const { places, step, given } = new EvenLine(line, width / 4);
    // A blur shrinks every curve. A second one shows by how much.
    const once = blur(places, width / step);
    const ironed = blur(once, width / step).map((twice, i) => between(twice, once[i], 2));
    const next = given.map((index) => placeAt(ironed, index));
    // A scribble on the spot is all jitter, and must not shrink to nothing.
    if (lengthOf(next) < 4 * width) break;
    line = next;
    if (pass >= PASSES.least && lengthOf(line) > (1 - SETTLED) * step * places.length) break;
  }
  return line;
}
