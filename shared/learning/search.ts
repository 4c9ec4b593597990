// The search for the best stiffness. `retrain` and the rig's own learning both run it, each with its own trials.
import { isServoRig, type Settings } from "../settings.js";
import { type Feel, hardnessOf, roughnessAllowed, softened } from "./feel.js";
import { HARMLESS_FACTOR, type LapScore } from "./trials.js";

/** Factors on the paper's weight for the ball's error. The normal feel tries these in turn. */
const STIFFNESSES = Object.freeze([1, 3, 10, 30, 100, 300]);
/** Stiffer gains make the motors buzz, for little gain. */
export const USUAL_TOP = 100;
/** What is tried, in this order, until some gains are good. Soft gains can be refused as well as stiff ones. */
export const OPENINGS = Object.freeze([10, 3, 30, 1]);
/** The hardest feel aims at this factor on the normal stiffness. */
const HARDEST_FACTOR = 10;
/** A smaller factor on the stiffness is not worth a trial. */
export const LEAST_STEP = Object.freeze({ normal: 1.4, hard: 1.2 });
/** Roughness grows about as this power of the stiffness. The search aims at this share of the roughness allowed. */
const ROUGHNESS_POWER = 0.4;
const ROUGHNESS_AIM = 0.9;
/** Above this share of the roughness allowed a servo buzzes, and must bring the error down to this share for it. */
const BUZZING = 0.4;
const WORTHWHILE = 0.9;
/** Gains that are this many times rougher than that power explains are ringing, and close to losing the ball. */
const RINGING = 2;

/** A servo this calm, as a share of the roughness allowed, has room for `USUAL_TOP`, and skips the stiffness between. */
const CALM = 0.2;
/** Stiffnesses that differ by more than this factor have one of `STIFFNESSES` between them. */
const LEAP = 4;

/** What came of a stiffness. It is `refused` if its gains did not pass the checks that come before a trial. */
export type Verdict = "good" | "no better" | "too rough" | "failed" | "refused";

/** A stiffness that was tried. */
export interface Attempt extends LapScore {
  readonly stiffness: number;
  /** Of the feel that it was tried for. */
  readonly hardness: number;
  verdict: Verdict;
}

/** The greatest stiffness for the normal feel, and for the harder ones. */
export interface Tops {
  normal: number;
  hard: number;
}

const twoDigits = (value: number): number => Number(value.toPrecision(2));

/** Whether stiffer gains ring, going by the roughness of some that are softer by `factor`. */
function rings(roughness: number, softerRoughness: number, factor: number): boolean {
  return roughness > BUZZING && roughness > RINGING * softerRoughness * factor ** ROUGHNESS_POWER;
}

/**
 * Chooses the stiffnesses to try, and the best of them. It finds the normal feel first, and the wanted one from there.
 * Try `next()` and report on it until that is 0, and do so again for as long as `nextFeel()` is true.
 */
export class StiffnessSearch {
  /** The best so far. */
  best: Attempt | undefined;
  /** Whether to make do with the best so far for the normal feel, if there is one. */
  hurried = false;
  /** Of the feel that is being looked for. */
  hardness = 0;
  readonly #attempts: Attempt[] = [];
  readonly #servo: boolean;
  /** The wanted feel's hardness. */
  readonly #wanted: number | undefined;
  readonly #tops: Tops;
  /** The stiffness of the normal feel, once that is found. */
  #normal = 0;

  /** With no `feel` the cost is the user's own, and has one trial. */
  constructor(settings: Settings, feel: Feel | undefined, tops: Tops) {
    this.#servo = isServoRig(settings);
    this.#wanted = feel && hardnessOf(feel);
    this.#tops = tops;
  }

  /** The stiffness to try next, or 0 if none is worth it. `trying` is one that is on trial, and hoped to be good. */
  next(trying = 0): number {
    const { best, hardness } = this;
    if (this.#wanted === undefined) return trying || this.#attempts.length > 0 ? 0 : 1;
    if (hardness === 0) {
      if (best && this.hurried) return 0;
      if (trying) return this.#above(trying, 0);
      return best ? this.#above(best.stiffness, best.roughness) || this.#secondLook(best) : this.#opening();
    }
    if (trying || !best || best.hardness === hardness) return 0;
    if (hardness > 0) return this.#harder(best.stiffness);
    const tried = this.#attempts.some((attempt) => attempt.hardness === hardness);
    return tried ? 0 : twoDigits(softened(this.#normal, hardness));
  }

  /** Goes on to the next feel, and says whether there is one. Soft gains that fail give way to those of the next feel up. */
  nextFeel(): boolean {
    const { best, hardness } = this;
    const wanted = this.#wanted;
    if (!best || !wanted || best.hardness < 0 || hardness === -1 || hardness >= Math.abs(wanted))
      return false;
    if (hardness === 0) this.#normal = best.stiffness;
    this.hardness = hardness === 0 && wanted < 0 ? wanted : hardness + 1;
    return true;
  }

  /** Notes gains that came through their lap. If they are good, they are now the best. */
  judge(stiffness: number, { error, roughness }: LapScore): Exclude<Verdict, "failed" | "refused"> {
    const verdict = this.#verdictOn(stiffness, error, roughness);
    const attempt = { stiffness, hardness: this.hardness, verdict, error, roughness };
    this.#attempts.push(attempt);
    if (verdict === "good") this.best = attempt;
    return verdict;
  }

  /** Notes gains that were refused or failed. If a later trial finds the best wanting, the one before takes its place. */
  reject(stiffness: number, verdict: Exclude<Verdict, "good">): void {
    const { best, hardness } = this;
    if (best?.stiffness !== stiffness || best.hardness !== hardness) {
      this.#attempts.push({ stiffness, hardness, verdict, error: Infinity, roughness: 0 });
      return;
    }
    best.verdict = verdict;
    const isSofter = (attempt: Attempt): boolean =>
      attempt.verdict === "no better" && attempt.stiffness < stiffness;
    // With no good ones left, those that lost only to these take their place.
    this.best =
      this.#attempts.filter((attempt) => attempt.verdict === "good").pop() ?? this.#attempts.find(isSofter);
    if (this.best) this.best.verdict = "good";
  }

  #verdictOn(stiffness: number, error: number, roughness: number): "good" | "no better" | "too rough" {
    const { best, hardness } = this;
    if (this.#wanted === undefined || hardness < 0) return "good";
    // Rough gains are better than none, if there are no softer ones to try.
    if (roughness > roughnessAllowed(hardness) && (best || stiffness > STIFFNESSES[0])) return "too rough";
    if (!best) return "good";
    if (stiffness > best.stiffness && rings(roughness, best.roughness, stiffness / best.stiffness))
      return "too rough";
    if (hardness > 0) return error < HARMLESS_FACTOR * best.error ? "good" : "no better";
    if (stiffness < best.stiffness)
      return this.#paysOff(best.error / error, best.roughness) ? "no better" : "good";
    // After a leap, no gain means that the best may lie between.
    if (stiffness > LEAP * best.stiffness && error >= best.error) return "no better";
    let least = Infinity;
    for (const attempt of this.#attempts)
      if (attempt.verdict === "good") least = Math.min(least, attempt.error);
    return this.#paysOff(error / least, roughness) ? "good" : "no better";
  }

  /** Whether stiffer gains are worth having, with this share of the error of softer ones. */
  #paysOff(error: number, roughness: number): boolean {
    return error < (this.#buzzes(roughness) ? WORTHWHILE : HARMLESS_FACTOR);
  }

  #buzzes(roughness: number): boolean {
    return this.#servo && roughness > BUZZING;
  }

  /** The softest attempt above a stiffness that `counts`. */
  #nearestAbove(stiffness: number, counts: (attempt: Attempt) => boolean): Attempt | undefined {
    let nearest: Attempt | undefined;
    for (const attempt of this.#attempts) {
      if (
        attempt.stiffness > stiffness &&
        attempt.stiffness < (nearest?.stiffness ?? Infinity) &&
        counts(attempt)
      )
        nearest = attempt;
    }
    return nearest;
  }

  /** What the rig has shown to be too stiff. A refusal says nothing about the gains above it. */
  #ceilingOver(stiffness: number): number {
    return this.#nearestAbove(stiffness, ({ verdict }) => verdict !== "refused")?.stiffness ?? Infinity;
  }

  #isTried(stiffness: number): boolean {
    return this.#attempts.some((attempt) => attempt.stiffness === stiffness);
  }

  #opening(): number {
    const ceiling = this.#ceilingOver(0);
    return OPENINGS.find((stiffness) => stiffness < ceiling && !this.#isTried(stiffness)) ?? 0;
  }

  /** The next stiffness that promises to be smooth enough, or else part of the way to one that was refused, failed or rough. */
  #above(base: number, roughness: number): number {
    const least = base * LEAST_STEP.normal;
    const most = this.#ceilingOver(base) / LEAST_STEP.normal;
    const smooth = base * (ROUGHNESS_AIM / roughness) ** (1 / ROUGHNESS_POWER);
    const isCalm = this.#servo && base === OPENINGS[0] && roughness > 0 && roughness < CALM;
    if (isCalm && this.#attempts.every((attempt) => attempt.stiffness <= base)) return USUAL_TOP;
    for (const usual of STIFFNESSES) {
      const stiffness = twoDigits(Math.min(usual, smooth));
      if (stiffness > least && usual < most && usual <= this.#tops.normal && !this.#isTried(stiffness))
        return stiffness;
    }
    const upper = this.#nearestAbove(base, () => true);
    if (!upper || upper.verdict === "no better" || upper.verdict === "good") return 0;
    const isRough = upper.verdict === "too rough" && roughness > 0;
    // Gains that rang on a lap that was smooth enough do not show where the ringing starts.
    if (isRough && upper.roughness <= roughnessAllowed(0)) return 0;
    const share = isRough ? Math.log(ROUGHNESS_AIM / roughness) / Math.log(upper.roughness / roughness) : 0.5;
    const between = twoDigits(base * (upper.stiffness / base) ** share);
    return between > least && between < upper.stiffness ? between : 0;
  }

  /** What is worth a trial once nothing stiffer is. */
  #secondLook({ stiffness, error, roughness }: Attempt): number {
    const [first, softer, stiffer] = OPENINGS;
    // Gains that buzz must beat the stiffness that they skipped.
    if (stiffness === USUAL_TOP && this.#buzzes(roughness) && !this.#isTried(stiffer)) return stiffer;
    if (stiffness !== first) return 0;
    // One lap is a noisy measure. If the next gains were closer, though not by enough, those above them may be.
    const upper = this.#nearestAbove(first, () => true);
    const isCloser = upper?.verdict === "no better" && upper.error < error;
    const beyond = isCloser ? this.#above(upper.stiffness, upper.roughness) : 0;
    // Otherwise the first gains may be too stiff already.
    return beyond || (this.#isTried(softer) ? 0 : softer);
  }

  /** What this feel aims at, or half way to gains that did not pass. A harder feel may stand what was too rough before. */
  #harder(base: number): number {
    const span = Math.min(HARDEST_FACTOR, this.#tops.hard / this.#normal);
    const aim = twoDigits(this.#normal * span ** (this.hardness / 2));
    const bound = this.#nearestAbove(
      base,
      ({ hardness, verdict }) => hardness === this.hardness || verdict === "failed" || verdict === "refused",
    );
    const stiffness = bound && bound.stiffness <= aim ? twoDigits(Math.sqrt(base * bound.stiffness)) : aim;
    return stiffness >= LEAST_STEP.hard * base ? stiffness : 0;
  }
}
