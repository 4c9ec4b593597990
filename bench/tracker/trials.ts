import { BallFinder } from "../../host-trainer/vision/ball-finder.js";
import { BALL_MEMORY } from "../../host-trainer/vision/ball-memory.js";
import {
  type Circle,
  contains,
  distance,
  type Picture,
  type Point,
} from "../../host-trainer/vision/picture.js";
import { Dice } from "../dice.js";
import type { Clip, Label } from "./clip.js";
import { paintedOut, underLight, withTwin } from "./retouch.js";

/** Where the ball is clicked, in radii from its centre. */
const CLICKS = [
  [0, 0],
  [0.6, 0],
  [-0.35, -0.35],
  [0, 0.75],
  [-0.6, 0.4],
];
const TEACHING_FRAMES = 4;
/** Another day's light: the same, dimmer, brighter, and warmer. */
const LIGHTS = [
  [1, 1, 1],
  [0.65, 0.65, 0.65],
  [1.2, 1.2, 1.2],
  [0.95, 0.85, 0.7],
] as const;
const STRAY_CLICKS = 40;

export class Share {
  count = 0;
  total = 0;

  add(happened: boolean): void {
    this.count += Number(happened);
    this.total++;
  }

  get percent(): number {
    return (100 * this.count) / this.total;
  }
}

const isFound = (seen: Circle | undefined, label: Label): boolean =>
  !!seen && distance(seen, label) <= label.radius / 3;
const isWrong = (seen: Circle | undefined, label: Label): boolean =>
  !!seen && distance(seen, label) > label.radius;

function spreadLabels({ labels }: Clip, most = TEACHING_FRAMES): Label[] {
  const count = Math.min(most, labels.length);
  return Array.from({ length: count }, (_, k) => labels[Math.floor((k * labels.length) / count)]);
}

/** Teaches by each click on each of a few frames, and follows the ball forward and back. A refused click finds nothing. */
export function following(clip: Clip): { found: Share; wrong: Share; refused: Share } {
  const { pictures, labels } = clip;
  const [found, wrong, refused] = [new Share(), new Share(), new Share()];
  for (const { frame: start, x, y, radius } of spreadLabels(clip))
    for (const [across, down] of CLICKS) {
      const track = new Map<number, Circle | undefined>();
      for (const way of [-1, 1]) {
        const finder = BallFinder.teach(pictures[start], x + across * radius, y + down * radius);
        refused.add(!finder);
        for (let frame = start; finder && frame in pictures; frame += way)
          track.set(frame, finder.look(pictures[frame]));
      }
      for (const label of labels) {
        found.add(isFound(track.get(label.frame), label));
        wrong.add(isWrong(track.get(label.frame), label));
      }
    }
  return { found, wrong, refused };
}

type Retouch = (picture: Picture) => Picture;

/** How often a ball is reported in the labelled frames once it is painted out, having been followed up to the first of them. */
export function withoutBall(clip: Clip, retouch: Retouch = (picture) => picture): Share {
  const { pictures, labels } = clip;
  const reported = new Share();
  for (const start of spreadLabels(clip)) {
    const finder = BallFinder.teach(retouch(pictures[start.frame]), start.x, start.y);
    if (!finder) continue;
    const next = Math.min(labels.indexOf(start) + 3, labels.length - 1);
    for (let frame = start.frame; frame < labels[next].frame; frame++) finder.look(retouch(pictures[frame]));
    const recalled = recall(finder);
    for (const label of [...labels.slice(next), ...labels.slice(0, next)]) {
      const picture = retouch(paintedOut(pictures[label.frame], label));
      for (const each of [finder, recalled]) reported.add(each.look(picture) !== undefined);
    }
  }
  return reported;
}

/** The same, with a copy of the ball in view from the start, close to the ball's track but never on it. */
export function withKnownTwin(clip: Clip): Share {
  const { pictures, labels } = clip;
  const [ball] = labels;
  const places = placesOffTrack(clip, 3.5).sort((a, b) => distance(a, ball) - distance(b, ball));
  if (places.length === 0) return new Share();
  return withoutBall(clip, (picture) => withTwin(picture, places[0], pictures[ball.frame], ball));
}

/** How often a recalled finder has the ball by its second picture, elsewhere in the clip and under another light. */
export function recalling(clip: Clip): Share {
  const { pictures, labels } = clip;
  const found = new Share();
  const { frame, x, y } = labels[labels.length >> 1];
  const finder = BallFinder.teach(pictures[frame], x, y);
  for (const label of spreadLabels(clip, 8))
    for (const light of LIGHTS) {
      const recalled = finder && recall(finder);
      const picture = underLight(pictures[label.frame], light);
      recalled?.look(picture);
      found.add(isFound(recalled?.look(picture), label));
    }
  return found;
}

/** How often a click off the ball teaches something. In a real room, some things are round. */
export function strayClicks(clip: Clip): Share {
  const [ball] = clip.labels;
  const taken = new Share();
  for (const { x, y } of placesOffTrack({ ...clip, labels: [ball] }, 1.5).slice(0, STRAY_CLICKS))
    taken.add(BallFinder.teach(clip.pictures[ball.frame], x, y) !== undefined);
  return taken;
}

function recall(finder: BallFinder): BallFinder {
  return BallFinder.recall(BALL_MEMORY.parse(JSON.parse(JSON.stringify(finder.memory()))));
}

/** Random places in the picture that are this many radii from every label. */
function placesOffTrack({ pictures: [picture], labels }: Clip, radii: number): Point[] {
  const dice = new Dice(1);
  const margin = labels[0].radius;
  return Array.from({ length: 300 }, () => ({
    x: dice.uniform(margin, picture.width),
    y: dice.uniform(margin, picture.height),
  }))
    .filter(({ x, y }) => contains(picture, x + margin, y + margin))
    .filter((place) => labels.every((label) => distance(place, label) > radii * label.radius));
}
