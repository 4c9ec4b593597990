import { BallFinder } from "../../host-trainer/vision/ball-finder.js";
import type { Picture } from "../../host-trainer/vision/picture.js";
import type { Clip } from "./clip.js";
import { paintedOut } from "./retouch.js";

/** The fastest of these is taken, since other programs can only slow a round down. */
const ROUNDS = 5;
const LOST_PICTURES = 12;

/** In ms: teaching, and the mean for a picture with the ball in sight, and with it lost. */
export function speedOf({ pictures, labels }: Clip): { teach: number; inSight: number; lost: number } {
  const [{ frame, x, y }] = labels;
  const empty = labels.slice(0, LOST_PICTURES).map((label) => paintedOut(pictures[label.frame], label));
  const best = { teach: Infinity, inSight: Infinity, lost: Infinity };
  for (let round = 0; round < ROUNDS; round++) {
    const start = performance.now();
    const finder = BallFinder.teach(pictures[frame], x, y);
    best.teach = Math.min(best.teach, performance.now() - start);
    if (!finder) break;
    best.inSight = Math.min(best.inSight, meanTime(finder, pictures.slice(frame)));
    best.lost = Math.min(best.lost, meanTime(finder, empty));
  }
  return best;
}

function meanTime(finder: BallFinder, pictures: readonly Picture[]): number {
  const start = performance.now();
  for (const picture of pictures) finder.look(picture);
  return (performance.now() - start) / pictures.length;
}
