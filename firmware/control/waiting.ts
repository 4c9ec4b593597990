import { BALL_GAIN, clamp, largest } from "../../shared/numbers.js";
import { balancingBandwidth, NEAR_RIM_WHEN_STEEP } from "../../shared/thresholds.js";
import { TILT_SPEED } from "../mechanisms/mechanism.js";
import { Answer } from "./answer.js";
import type { Obedience } from "./obedience.js";
import type { Plate } from "./plate.js";

/** Servos and steppers count as dead once the ball has lain still along an axis, or at the rim, for this long, in s. */
const PATIENCE_SECONDS = 75;

/** Where setup has not measured the lag, the steering allows for this much more: in s, and in control steps. */
const SPARE_LAG = Object.freeze({ servos: 0.1, motors: 0.25, steps: 3 });
/** The steering has this share of a balancer's bandwidth, since it does not look ahead. */
const BANDWIDTH_SHARE = 0.7;
const DAMPING_RATIO = 0.8;
/** The largest tilts, in rad, that pull the ball to the middle and that brake it. */
const MAX_PULL = 0.035;
const MAX_BRAKING = 0.08;
/** In rad/s: servos take back a steep tilt quickly, before the hand lets go. */
const SERVO_SPEED = 2;
/** The plate takes this long, in s, to come back to level. A ball that was slower than this, in m/s, lay still. */
const RETREAT_SECONDS = 0.45;
const STILL_SPEED = 0.02;
/** One round of rocking takes at least so many s, and so many times the rig's lag. */
const ROUND = Object.freeze({ servos: 1.2, motors: 2, lags: 5 });
/** Its size in rad. Every few rounds one is firm, for a sticky ball or a slack linkage. */
const GENTLE_ROCK = 0.04;
const FIRM_ROCK = 0.08;
const FIRM_EVERY = 3;
/** With no rim, only a ball within this many half widths gets a firm one. */
const FIRM_WITHIN = 0.5;
/** Under a still ball, the plate rests for this long between rounds, in s. */
const PAUSE_SECONDS = 2;
/** No hand follows the tilt so well that it misses less than this share of its variance. */
const CLOSE_MISS = 0.4;
/** A lull lasts for a round, after this share of one for the rocking to die away. A free ball then moves this much less. */
const FADING = 0.35;
const LULL_MOVEMENT = 0.6;
/** So many rounds in a row show a free ball, and a dead motor. */
const FREE_ROUNDS = 2;
const LAME_ROUNDS = 4;
/** After so many in which the ball moved along both axes, with no verdict, tracking tries again. That does no harm. */
const UNCLEAR_ROUNDS = 5;
/** After each round that only one axis answered, the other leans this much more toward the middle, in rad. */
const LAME_LEAN = 0.045;

/**
 * A wrong level or a sticky ball can keep a free ball out by the rim. So every few rounds, the plate leans inward under
 * a ball that is beyond so many half widths, by a tilt in rad. One that then comes that way is free.
 */
const COAXING = Object.freeze({ every: 5, beyond: 0.5, tilt: 0.06 });

/** A ball that rolls off as the steep tilt is taken back moves the level by this share of that tilt. */
const DOUBTFUL_SHARE = 0.5;
/** A round shows the level to within this many rad. */
const LEVEL_SCATTER = 0.01;

/** A hand may keep time with a round by chance. In the `lull` after it, the hand goes on, where a free ball stops. */
type Phase = "retreat" | "pause" | "round" | "fading" | "lull";
export type Verdict = "held" | "free" | "dead";

/**
 * Waits for a held ball. It keeps the plate near level, and steers gently, so that a ball that is let go stays on it.
 * Now and then it rocks the plate a little. A ball that follows along both axes is free. One that follows
 * along only one has no hand on it, so a motor is dead.
 */
export class Waiting {
  readonly #plate: Plate;
  readonly #answers: readonly Answer[];
  readonly #seconds: number;
  readonly #stiffness: number;
  readonly #damping: number;
  readonly #turnsPerRound: number;
  /** For x and y, in rad. */
  readonly #rock = [0, 0];
  readonly #lean = [0, 0];
  readonly #coax = [0, 0];
  /** The tilt that the ball ignored, and the side that the rocking starts toward. */
  readonly #ignored = [0, 0];
  readonly #sides = [1, 1];
  /** The most that each axis may move in a lull, in rad². */
  readonly #allowed = [0, 0];
  /** Whether each axis failed to follow the last round closely. */
  readonly #lagging = [false, false];
  #phase: Phase = "retreat";
  /** Until the phase ends. */
  #turnsLeft = 0;
  #wasStill = false;
  #size = 0;
  /** In s. */
  #atRimFor = 0;
  /** Rounds so far, and those in a row in which the ball moved along both axes, that both answered, or only one. */
  #rounds = 0;
  #moving = 0;
  #free = 0;
  #lame = 0;

  /** `judge` is called every so many `seconds`. */
  constructor(plate: Plate, obediences: readonly Obedience[], lag: number, seconds: number) {
    const { sluggish, balancers, dt } = plate;
    const spare = balancers ? 0 : (sluggish ? SPARE_LAG.motors : SPARE_LAG.servos) + SPARE_LAG.steps * dt;
    const bandwidth = BANDWIDTH_SHARE * balancingBandwidth(lag + spare);
    this.#plate = plate;
    this.#answers = obediences.map((obedience) => new Answer(obedience));
    this.#seconds = seconds;
    this.#stiffness = bandwidth ** 2 / BALL_GAIN;
    this.#damping = (2 * DAMPING_RATIO * bandwidth) / BALL_GAIN;
    this.#turnsPerRound = Math.round(
      Math.max(sluggish ? ROUND.motors : ROUND.servos, ROUND.lags * lag) / seconds,
    );
  }

  begin(): void {
    const { axes, balancers } = this.#plate;
    this.#wasStill = true;
    for (let i = 0; i < 2; i++) {
      const answer = this.#answers[i];
      answer.place();
      if (Math.abs(answer.obedience.speed) > STILL_SPEED) this.#wasStill = false;
      this.#lean[i] = 0;
      this.#ignored[i] = answer.obedience.given - answer.obedience.shown;
      // What a balancer has learned under the hand is wrong.
      if (balancers) axes[i].trim = axes[i].level;
    }
    this.#rounds = this.#moving = this.#free = this.#lame = this.#atRimFor = 0;
    this.#enter("retreat", RETREAT_SECONDS / this.#seconds);
  }

  /** Sets both commands. */
  steer(): void {
    const { tilts, sluggish, ball } = this.#plate;
    for (let i = 0; i < 2; i++) {
      const { position, smoothVelocity, level, trim } = tilts[i].axis;
      const lean = this.#lean[i];
      const pull = clamp(this.#stiffness * position, MAX_PULL + (lean < 0 ? -lean : lean));
      const tilt =
        this.#rock[i] + this.#coax[i] + lean - pull - clamp(this.#damping * smoothVelocity, MAX_BRAKING);
      tilts[i].steer(level - trim + (ball.known ? tilt : 0), 0, sluggish ? TILT_SPEED : SERVO_SPEED);
    }
  }

  /** After the obediences' `update`. */
  judge(): Verdict {
    const x = this.#answers[0];
    const y = this.#answers[1];
    const phase = this.#phase;
    x.add(this.#seconds);
    y.add(this.#seconds);
    const { axes, outline, sluggish } = this.#plate;
    const atRim = outline.rim && !outline.encloses(axes[0].position, axes[1].position, NEAR_RIM_WHEN_STEEP);
    this.#atRimFor = atRim ? this.#atRimFor + this.#seconds : 0;
    // Current-driven motors have encoders to answer for them.
    if (!sluggish && largest(largest(x.stillFor, y.stillFor), this.#atRimFor) > PATIENCE_SECONDS)
      return "dead";
    if (--this.#turnsLeft > 0 && !(phase === "pause" && (x.moved || y.moved))) {
      if (phase === "round") this.#turnRock();
    } else if (phase === "round") return this.#endRound(x, y);
    else if (phase === "fading") this.#enter("lull", this.#turnsPerRound);
    else if (phase === "lull") this.#endLull(x, y);
    else if (phase === "retreat" && this.#wasStill && x.miss + y.miss < CLOSE_MISS * (x.swing + y.swing)) {
      this.learnFromRunaway();
      return "free";
    } else this.#startRound(false);
    return "held";
  }

  /** A ball that rolls away or falls as soon as the steep tilt is gone may have needed it: level has moved. */
  learnFromRunaway(): void {
    for (let i = 0; i < 2 && this.#rounds <= 1; i++) this.#moveLevel(i, this.#ignored[i], DOUBTFUL_SHARE);
  }

  #endRound(x: Answer, y: Answer): Verdict {
    const { axes, sluggish } = this.#plate;
    const closeX = this.#followsClosely(x);
    const closeY = this.#followsClosely(y);
    // The rim can turn one motor's tilt into movement along both axes, but only for a ball that stays there.
    const atRim = this.#atRimFor >= this.#turnsPerRound * this.#seconds;
    const lame = (closeX && (atRim || !y.follows)) || (closeY && (atRim || !x.follows));
    this.#lame = lame ? this.#lame + 1 : 0;
    this.#free = !lame && x.moved && y.moved && x.follows && y.follows ? this.#free + 1 : 0;
    this.#moving = x.moved && y.moved && !atRim ? this.#moving + 1 : 0;
    if (this.#moving >= UNCLEAR_ROUNDS || this.#wasCoaxed()) return "free";
    if (this.#lame >= LAME_ROUNDS && !sluggish) return "dead";
    if (this.#free >= FREE_ROUNDS) {
      for (let i = 0; i < 2 && closeX && closeY; i++) {
        const { unexplained } = this.#answers[i];
        if (Math.abs(unexplained - axes[i].level) > LEVEL_SCATTER) this.#moveLevel(i, unexplained, 1);
      }
      return "free";
    }
    if (!x.follows && !y.follows) this.#lean.fill(0);
    this.#lagging[0] = !closeX;
    this.#lagging[1] = !closeY;
    if (this.#free === 1 || this.#lame === 1) {
      this.#allowed[0] = x.follows ? LULL_MOVEMENT * x.movement : Infinity;
      this.#allowed[1] = y.follows ? LULL_MOVEMENT * y.movement : Infinity;
      this.#enter("fading", FADING * this.#turnsPerRound);
    } else if (x.moved || y.moved) this.#startRound(lame);
    else this.#enter("pause", PAUSE_SECONDS / this.#seconds);
    return "held";
  }

  #wasCoaxed(): boolean {
    for (let i = 0; i < 2; i++)
      if (this.#coax[i] !== 0 && !this.#answers[i].went(this.#coax[i])) return false;
    return this.#coax[0] !== 0 || this.#coax[1] !== 0;
  }

  /** A ball that moves more than the rocking could move it is driven by a hand, which the steering then follows. */
  #followsClosely({ moved, miss, swing, movement }: Answer): boolean {
    return moved && miss < CLOSE_MISS * swing && movement < this.#size * this.#size;
  }

  #endLull(x: Answer, y: Answer): void {
    if (x.movement > this.#allowed[0] || y.movement > this.#allowed[1]) {
      this.#free = this.#lame = 0;
      this.#lean.fill(0);
    }
    // A size that the ball has followed is kept.
    this.#startRound(this.#free + this.#lame > 0 && this.#size === FIRM_ROCK);
  }

  #moveLevel(index: number, toward: number, share: number): void {
    const { axes, balancers } = this.#plate;
    const axis = axes[index];
    axis.level += share * (toward - axis.level);
    if (balancers) axis.trim = axis.level;
  }

  #startRound(firm: boolean): void {
    const { axes, outline, sluggish } = this.#plate;
    const roomy = outline.rim || outline.encloses(axes[0].position, axes[1].position, FIRM_WITHIN);
    const due = ++this.#rounds % FIRM_EVERY === 0 && this.#free === 0;
    this.#size = (firm || due) && roomy && !sluggish ? FIRM_ROCK : GENTLE_ROCK;
    const coaxes = this.#rounds % COAXING.every === 0 && outline.rim && this.#size === GENTLE_ROCK;
    const anew = this.#phase !== "round";
    this.#enter("round", this.#turnsPerRound);
    for (let i = 0; i < 2; i++) {
      const { position, halfWidth } = axes[i];
      const inward = position < 0 ? 1 : -1;
      if (anew) this.#sides[i] = inward;
      if (-inward * position > COAXING.beyond * halfWidth) {
        if (inward * this.#lean[i] < 0) this.#lean[i] = 0;
        if (coaxes && this.#lame === 0) this.#coax[i] = inward * COAXING.tilt;
      }
      if (this.#lame > 0 && this.#lagging[i]) this.#lean[i] += inward * LAME_LEAN;
      this.#lean[i] = clamp(this.#lean[i], (LAME_ROUNDS - 1) * LAME_LEAN);
    }
    this.#turnRock();
  }

  #enter(phase: Phase, turns: number): void {
    this.#phase = phase;
    this.#turnsLeft = turns;
    for (let i = 0; i < 2; i++) {
      this.#answers[i].clear();
      this.#rock[i] = this.#coax[i] = 0;
    }
  }

  #turnRock(): void {
    // A cosine takes a free ball some way toward the middle and back, and leaves it at rest.
    const tilt = this.#size * Math.cos((2 * Math.PI * this.#turnsLeft) / this.#turnsPerRound);
    this.#rock[0] = this.#sides[0] * tilt;
    this.#rock[1] = this.#sides[1] * tilt;
  }
}
