// Follows the ball through a recording, which can be read again from its start but may not fit in memory.
import { BallFinder } from "./ball-finder.js";
import { findMovingBall } from "./moving-ball.js";
import type { Circle, Picture } from "./picture.js";

/** At most this many bytes of pictures are held at a time. */
const MOST_BYTES = 400e6;
/** The ball that moves is looked for in stretches of this many frames. */
const STRETCH = 90;

export type Footage = () => AsyncIterable<Picture>;

export interface Click {
  x: number;
  y: number;
  frame: number;
}

export type Followed =
  | { taught: Circle; picture: Picture; balls: (Circle | undefined)[] }
  /** The click was past the last frame, or on nothing round in `picture`. */
  | { taught: undefined; picture?: Picture; frameCount: number };

const fitting = ({ data }: Picture, mostBytes: number): number =>
  Math.max(2, Math.floor(mostBytes / data.length));

/** A click on the first round thing that travels. */
export async function clickOnMovingBall(footage: Footage): Promise<Click | undefined> {
  let stretch: Picture[] = [];
  let first = 0;
  function search(): Click | undefined {
    const found = findMovingBall(stretch);
    return found && { x: found.circle.x, y: found.circle.y, frame: first + found.frame };
  }
  for await (const picture of footage()) {
    if (stretch.push(picture) < Math.min(STRETCH, fitting(picture, MOST_BYTES))) continue;
    const click = search();
    if (click) return click;
    first += stretch.length;
    stretch = [];
  }
  return search();
}

/** Follows the ball from the click to the end, and from the click back to the start. */
export async function followBall(
  footage: Footage,
  { x, y, frame }: Click,
  mostBytes = MOST_BYTES,
): Promise<Followed> {
  const balls: (Circle | undefined)[] = [];
  const before: Picture[] = [];
  let start: { finder: BallFinder; picture: Picture } | undefined;
  let firstHeld = 0;
  for await (const picture of footage()) {
    if (balls.length === frame) {
      const [finder, backward] = [
        BallFinder.teach(picture, x, y),
        frame > 0 && BallFinder.teach(picture, x, y),
      ];
      if (!finder) return { taught: undefined, picture, frameCount: frame + 1 };
      start = { finder, picture };
      for (let at = frame - 1; backward && at >= firstHeld; at--)
        balls[at] = backward.look(before[at - firstHeld]);
      before.length = 0;
    } else if (!start && before.push(picture) > fitting(picture, mostBytes)) {
      before.shift();
      firstHeld++;
    }
    balls.push(start?.finder.look(picture));
  }
  if (!start) return { taught: undefined, frameCount: balls.length };

  // What could not be held is read again, and searched as on another day.
  if (firstHeld > 0) {
    const finder = BallFinder.recall(start.finder.memory());
    let at = 0;
    for await (const picture of footage()) {
      // A ball that is found anew has to be seen twice.
      if (at === 0) finder.look(picture);
      balls[at] = finder.look(picture);
      if (++at === firstHeld) break;
    }
  }
  return { taught: start.finder.taught, picture: start.picture, balls };
}
