import { isOpposite } from "./appearance.js";
import { MOST_LOOK_ALIKES } from "./ball-memory.js";
import { type BallModel, BEST_SCORE, type Candidate } from "./ball-model.js";
import type { LookAlikes } from "./look-alikes.js";
import { Motion } from "./motion.js";
import { crispness } from "./outline.js";
import {
  type Circle,
  distance,
  type Picture,
  type Region,
  squareAround,
  wholeOf,
  within,
} from "./picture.js";
import { examine, search } from "./search.js";
import { Sweep } from "./sweep.js";

/** What a candidate has to score. A ball in plain sight scores from 1.2 to 2. */
const SCORE = {
  /** To be noted as a look-alike. */
  similar: 0.35,
  /** To be the ball, where the ball is expected. */
  expected: 0.55,
  /** To spare the search of the whole picture. */
  convincing: 0.75,
  /** To be learned from. */
  clear: 0.9,
  /** To be the ball anywhere. */
  anywhere: 0.95,
  /** To be the ball anywhere, without being seen twice. */
  certain: 1.35,
  /** More than another candidate, to overrule it. */
  lead: 0.4,
};
/** How many candidates are fitted: near the expected place, in a sweep for the ball, and in one for look-alikes. */
const CANDIDATES = { near: 3, far: 6, survey: MOST_LOOK_ALIKES };
/** In radii: how far around the expected place is searched first. It grows by 1 with each miss. */
const NEAR = 2.5;
/** In radii: further than this from the expected place, the ball has to be seen twice. */
const FAR = 6;
/** In radii: this near to the expected place, it is the ball even on top of a look-alike. */
const ON_COURSE = 0.7;
/** What a candidate's score loses for each squared radius that it is off course. */
const SURPRISE_COST = 0.06;
/** After this many misses in a row, the ball is no likelier to be where it was than anywhere else. */
const MOST_MISSES = 4;
/** How far the model moves toward a clear sight of the ball, and toward one under a new light. */
const LEARNING = { usual: 0.12, newLight: 0.5 };
/** In clear sights of the ball. */
const [LEARN_EVERY, SURVEY_EVERY] = [2, 8];
/** A circle of the ball's size that is just where the ball should be: its least crispness, and its most error in radii. */
const UNMISTAKABLE = { crispness: 0.6, place: 0.4, size: 0.12 };

/** Follows a ball from one picture to the next, in pictures of one size. */
export class Tracker {
  readonly lookAlikes: LookAlikes;
  readonly #model: BallModel;
  readonly #sweep = new Sweep();
  #motion: Motion | undefined;
  /** What may be the ball, far from where it was, if the next picture shows it too. */
  #unconfirmed: Candidate | undefined;
  #clearSights = 0;
  #started = false;

  constructor(model: BallModel, lookAlikes: LookAlikes) {
    this.#model = model;
    this.lookAlikes = lookAlikes;
  }

  /** Starts from a ball that is known to be there, and returns how well it stands out, from 0 to 1. */
  startAt(picture: Picture, ball: Circle): number {
    this.#started = true;
    this.#motion = new Motion(ball);
    this.#model.learnScene(picture);
    this.#model.clarity = within(examine(picture, this.#model, ball).score / BEST_SCORE, 0, 1);
    this.lookAlikes.update(wholeOf(picture), this.#similar(picture, wholeOf(picture)), ball);
    return this.#model.clarity;
  }

  look(picture: Picture): Candidate | undefined {
    if (!this.#started) return this.#firstLook(picture);
    let ball = this.#lookNear(picture);
    if (!ball || ball.score < SCORE.clear) {
      if (this.#model.allowForLight(picture)) ball = this.#lookNear(picture);
      if (!ball || ball.score < SCORE.clear) ball = this.#underNewLight(picture) ?? ball;
    }
    const unconfirmed = this.#unconfirmed;
    this.#unconfirmed = undefined;
    const elsewhere =
      ball && ball.score >= SCORE.convincing ? undefined : this.#lookFar(picture, ball, unconfirmed);
    if (elsewhere) this.#motion = new Motion((ball = elsewhere));
    else if (ball) this.#motion?.rollTo(ball);
    else if (this.#motion) this.#motion.missed++;
    if (ball && ball.score > SCORE.clear) this.#learn(picture, ball);
    return ball;
  }

  /** With no earlier picture to go by, all of this one is searched, however long that takes. */
  #firstLook(picture: Picture): Candidate | undefined {
    this.#started = true;
    this.#model.learnScene(picture);
    this.#model.allowForLight(picture);
    const ball = this.#bestStranger(search(picture, this.#model, wholeOf(picture), CANDIDATES.survey));
    if (!ball || ball.score < SCORE.anywhere) return undefined;
    this.#motion = new Motion(ball);
    return ball;
  }

  #lookNear(picture: Picture): Candidate | undefined {
    const motion = this.#motion;
    if (!motion || motion.missed >= MOST_MISSES) return undefined;
    const { radius } = this.#model;
    const region = squareAround(motion.expected, (NEAR + motion.missed) * radius + motion.speed);
    const candidates = search(picture, this.#model, region, CANDIDATES.near);
    // Clutter can crowd a faint ball out of the search.
    if (motion.missed === 0 && candidates.every((each) => motion.surprise(each) > ON_COURSE * radius))
      candidates.push(examine(picture, this.#model, { ...motion.expected, radius }));
    let best: Candidate | undefined;
    let bestMerit = SCORE.expected;
    for (const candidate of candidates) {
      const surprise = motion.surprise(candidate) / radius;
      const onCourse = motion.missed === 0 && surprise < ON_COURSE;
      const merit =
        candidate.score - Math.min(SCORE.anywhere - SCORE.expected, SURPRISE_COST * surprise ** 2);
      if (merit > bestMerit && (onCourse || !this.lookAlikes.includes(candidate)))
        [best, bestMerit] = [candidate, merit];
    }
    return best;
  }

  /** The ball anywhere in the picture, if it is clearly better than the `doubtful` one near the expected place. */
  #lookFar(picture: Picture, doubtful?: Candidate, unconfirmed?: Candidate): Candidate | undefined {
    const { radius } = this.#model;
    const region = unconfirmed ? squareAround(unconfirmed, FAR * radius) : this.#sweep.next(picture, radius);
    const best = this.#bestStranger(search(picture, this.#model, region, CANDIDATES.far));
    if (!best || best.score < Math.max(SCORE.anywhere, (doubtful?.score ?? 0) + SCORE.lead)) return undefined;
    const nearby = this.#motion && this.#motion.surprise(best) < FAR * radius;
    if (unconfirmed || nearby || best.score >= SCORE.certain) return best;
    this.#unconfirmed = best;
    return undefined;
  }

  #bestStranger(candidates: Candidate[]): Candidate | undefined {
    return candidates.sort((a, b) => b.score - a.score).find((each) => !this.lookAlikes.includes(each));
  }

  /** The light on the ball has changed if a crisp circle of its size is just where it should be. It is then learned anew. */
  #underNewLight(picture: Picture): Candidate | undefined {
    const motion = this.#motion;
    if (motion?.missed !== 0) return undefined;
    const { radius, appearance } = this.#model;
    const circle = examine(picture, this.#model, { ...motion.expected, radius });
    const unmistakable =
      crispness(circle) > UNMISTAKABLE.crispness &&
      motion.surprise(circle) < UNMISTAKABLE.place * radius &&
      Math.abs(Math.log(circle.radius / radius)) < UNMISTAKABLE.size;
    if (!unmistakable || isOpposite(appearance, circle.appearance) || this.lookAlikes.includes(circle))
      return undefined;
    this.#model.learn(picture, circle, LEARNING.newLight);
    this.#model.learnScene(picture);
    return this.#model.judge(picture, circle);
  }

  #learn(picture: Picture, ball: Candidate): void {
    this.#model.followSize(ball);
    if (this.#clearSights++ % LEARN_EVERY === 0) this.#model.learn(picture, ball, LEARNING.usual);
    if (this.#clearSights % SURVEY_EVERY === 0) this.#survey(picture, ball);
  }

  /** While the ball is in plain sight, anything else that looks like it is not it. */
  #survey(picture: Picture, ball: Candidate): void {
    this.#model.learnScene(picture);
    const region = this.#sweep.next(picture, this.#model.radius);
    const similar = this.#similar(picture, region);
    // If what is followed sits on a known look-alike, and something new has turned up, that is the ball.
    const rival = this.#bestStranger(similar.filter((each) => distance(each, ball) > ball.radius));
    if (
      rival &&
      this.lookAlikes.includes(ball) &&
      rival.score > Math.max(SCORE.anywhere, ball.score - SCORE.lead)
    )
      this.#motion = new Motion(rival);
    else this.lookAlikes.update(region, similar, ball);
  }

  #similar(picture: Picture, region: Region): Candidate[] {
    return search(picture, this.#model, region, CANDIDATES.survey).filter(
      ({ score }) => score > SCORE.similar,
    );
  }
}
