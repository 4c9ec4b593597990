import { type BallMemory, MOST_LOOK_ALIKES } from "./ball-memory.js";
import { BEST_SCORE, type Candidate } from "./ball-model.js";
import { type Circle, distance, type Region, within } from "./picture.js";

type LookAlike = BallMemory["lookAlikes"][number];

/** In radii: a candidate this near to a look-alike's place is that thing. */
const SAME_PLACE = 0.7;
/** In radii: the ball hides a look-alike this near, and a candidate this near is a part of the ball. */
const OVERLAP = 1.5;
/** Something that scores this much more than a look-alike did is the ball, lying on top of it. */
const CLEARLY_BETTER = 0.45;

/** Things that look like the ball, but were seen while the ball was elsewhere. */
export class LookAlikes {
  #known: readonly LookAlike[];

  constructor(known: readonly LookAlike[]) {
    this.#known = known;
  }

  get known(): LookAlike[] {
    return this.#known.map((each) => ({ ...each }));
  }

  includes(candidate: Candidate): boolean {
    return this.#known.some(
      (each) =>
        distance(each, candidate) < SAME_PLACE * candidate.radius &&
        candidate.score < BEST_SCORE * each.likeness + CLEARLY_BETTER,
    );
  }

  /** Takes what a search of a region has found in place of what was known there, apart from what the ball hides. */
  update(region: Region, found: readonly Candidate[], ball: Circle): void {
    const overlap = OVERLAP * ball.radius;
    const seen = found
      .filter((each) => distance(each, ball) > overlap)
      .map(({ x, y, score }) => ({ x, y, likeness: within(score / BEST_SCORE, 0, 1) }));
    const unseen = this.#known.filter(
      (each) =>
        (each.y < region.top || each.y >= region.bottom || distance(each, ball) <= overlap) &&
        seen.every((other) => distance(each, other) > overlap),
    );
    this.#known = [...seen, ...unseen].sort((a, b) => b.likeness - a.likeness).slice(0, MOST_LOOK_ALIKES);
  }
}
