import { type Appearance, appearanceOf, blendAppearance, unlikeness } from "./appearance.js";
import { gridOf } from "./grid.js";
import { binOf, BINS, type Histogram, histogramOf } from "./histogram.js";
import { changeOfLight, differs } from "./light.js";
import type { Outline } from "./outline.js";
import { type Circle, type Picture, wholeOf, within } from "./picture.js";
import { blend, BORDER, type Gain, INSIDE, relit, type Samples, samplesOf, SURROUND } from "./samples.js";
import { sceneThumbnail } from "./thumbnail.js";

/** The ball, what it lay on, and a thumbnail of the scene, all under one light. */
export interface View {
  inside: Samples;
  surround: Samples;
  scene: Picture;
}

/** A circle that may be the ball. */
export interface Candidate extends Outline {
  /** How much more of the ball's colours it has than its border has, up to 1. */
  contrast: number;
  appearance: Appearance;
  /** Roundness and contrast, less what is unlike the ball. */
  score: number;
}

export const BEST_SCORE = 2;
/** A ball rolls through brighter and darker places, so its colours are also counted under these lights. */
const LIGHTS = [
  [1, 1],
  [0.75, 0.3],
  [1.3, 0.3],
  [0.5, 0.1],
] as const;
/** The colours that were taught always keep this share, so that learning cannot drift onto something else. */
const TAUGHT_SHARE = 0.3;
/** The share of the ball's surround in what is not the ball. The rest is the whole scene. */
const SURROUND_SHARE = 0.6;
/** A colour that is rarer than this on the ball says little, even if nothing else has it. */
const RARE = 2e-4;
const SCENE_SAMPLES = 4800;
/** The radius may be off by this share for free, and beyond that at this cost to the score. */
const [SIZE_TOLERANCE, SIZE_COST] = [0.08, 1.2];
/** How much larger or smaller than it was taught a ball may come to look, as it rolls toward the camera or away. */
const MOST_GROWTH = 1.6;
const RADIUS_RATE = 0.2;
/** A ball that scores less than `usual` even where it was taught has the difference added to its scores, up to `most`. */
const ALLOWANCE = { usual: 1.2, most: 0.3 };

export function viewOf(picture: Picture, ball: Circle): View {
  return {
    inside: samplesOf(picture, ball, INSIDE),
    surround: samplesOf(picture, ball, SURROUND),
    scene: sceneThumbnail(picture),
  };
}

/** What the ball looks like: as it was taught, and as it has been lately. */
export class BallModel {
  /** For each bin of colour, the chance that a pixel of it is on the ball. */
  readonly chances = new Float32Array(BINS);
  radius: number;
  appearance: Appearance;
  /** How well the ball stood out where it was taught, from 0 to 1. */
  clarity: number;
  readonly #taught: { radius: number; colours: Histogram; appearance: Appearance };
  #colours: Histogram;
  #surround: Histogram;
  #scene: Histogram;
  #latest: View;
  /** The change of light since `#latest` that has been allowed for. */
  #gain: Gain = [1, 1, 1];

  constructor(view: View, radius: number, clarity = 1) {
    this.#taught = {
      radius,
      colours: histogramOf(view.inside, LIGHTS),
      appearance: appearanceOf(view.inside),
    };
    this.radius = radius;
    this.clarity = clarity;
    this.appearance = appearanceOf(view.inside);
    this.#colours = this.#taught.colours.slice();
    this.#surround = histogramOf(view.surround);
    this.#scene = this.#surround.slice();
    this.#latest = view;
    this.#weigh();
  }

  judge(picture: Picture, outline: Outline): Candidate {
    const inside = samplesOf(picture, outline, INSIDE);
    const appearance = appearanceOf(inside);
    const contrast = this.#meanChance(inside) - this.#meanChance(samplesOf(picture, outline, BORDER));
    const unlike = Math.min(
      unlikeness(this.appearance, appearance),
      unlikeness(this.#taught.appearance, appearance),
    );
    const misfit = Math.max(0, Math.abs(Math.log(outline.radius / this.radius)) - SIZE_TOLERANCE);
    const allowance = within(ALLOWANCE.usual - BEST_SCORE * this.clarity, 0, ALLOWANCE.most);
    const score = allowance + outline.roundness + contrast - unlike ** 2 - SIZE_COST * misfit;
    const { x, y, radius, roundness, step } = outline;
    return { x, y, radius, roundness, step, contrast, appearance, score };
  }

  followSize({ radius }: Circle): void {
    const taught = this.#taught.radius;
    this.radius = within(
      this.radius + RADIUS_RATE * (radius - this.radius),
      taught / MOST_GROWTH,
      taught * MOST_GROWTH,
    );
  }

  /** Moves a share of the way to how the ball looks now. Its colours go half as far, since they decide where to look. */
  learn(picture: Picture, ball: Candidate, share: number): void {
    this.#latest = viewOf(picture, ball);
    this.#gain = [1, 1, 1];
    blend(this.#colours, histogramOf(this.#latest.inside, LIGHTS), share / 2);
    blend(this.#surround, histogramOf(this.#latest.surround), share);
    blendAppearance(this.appearance, ball.appearance, share);
    this.#weigh();
  }

  /** Counts the colours of the whole picture. The ball is too small a part of it to matter. */
  learnScene(picture: Picture): void {
    const cellSize = Math.ceil(Math.sqrt((picture.width * picture.height) / SCENE_SAMPLES));
    this.#scene = histogramOf(new Float32Array(gridOf(picture, wholeOf(picture), cellSize).colours));
    this.#weigh();
  }

  /** If the scene's light has changed since the ball was last seen well, expects the ball to have changed alike, and returns true. */
  allowForLight(picture: Picture): boolean {
    const gain = changeOfLight(this.#latest.scene, sceneThumbnail(picture));
    if (!differs(gain, this.#gain)) return false;
    const inside = relit(this.#latest.inside, gain);
    this.#gain = gain;
    this.#colours = histogramOf(inside, LIGHTS);
    this.#surround = histogramOf(relit(this.#latest.surround, gain));
    this.appearance = appearanceOf(inside);
    this.learnScene(picture);
    return true;
  }

  #weigh(): void {
    for (let bin = 0; bin < BINS; bin++) {
      const ball = TAUGHT_SHARE * this.#taught.colours[bin] + (1 - TAUGHT_SHARE) * this.#colours[bin];
      const other = SURROUND_SHARE * this.#surround[bin] + (1 - SURROUND_SHARE) * this.#scene[bin];
      this.chances[bin] = ball / (ball + other + RARE);
    }
  }

  #meanChance(samples: Samples): number {
    let sum = 0;
    for (let at = 0; at < samples.length; at += 3)
      sum += this.chances[binOf(samples[at], samples[at + 1], samples[at + 2])];
    return (3 * sum) / samples.length;
  }
}
