import type { FullLaw } from "../../shared/full-law.js";
import { clamp } from "../../shared/numbers.js";
import { Preview } from "../../shared/preview.js";
import { isServoRig, type Settings } from "../../shared/settings.js";
import { addScaled } from "../../shared/vectors.js";
import { complianceOf } from "./compliance.js";
import type { PlateAxis } from "./plate-axis.js";
import type { Plate } from "./plate.js";
import { RecursiveFit } from "./recursive-fit.js";

/** The tilt is worked out anew in turns about this far apart, however short a step is. Every other turn learns. */
const TURN_SECONDS = 0.04;
/**
 * A tilt takes about `aheadSeconds` to come, so the path is read that far ahead. The tilt may move by its own limit in
 * `slewSeconds`: a current-driven plate answers a sudden change with a jolt. Its law also cuts the corners of a path
 * on purpose, so nothing is learned where that accelerates by more than `brisk` half widths per s².
 */
const SERVO = Object.freeze({ aheadSeconds: 0.08, slewSeconds: 0.1, brisk: Infinity });
const MOTOR = Object.freeze({ aheadSeconds: 0.24, slewSeconds: 1, brisk: 0.7 });
/** No ball follows a path that accelerates more than this, in m/s². It is a jump, which teaches nothing. */
const JUMP = 1.5;
/** Sizes in m are for a plate up to this half width, and grow with a larger one. */
const USUAL_HALF_WIDTH = 0.15;
/**
 * The tilt, in rad, that a rig may well need for each m of the path's place (a warped plate), each m of its place along
 * the other axis (a twisted one), each m/s (drag) and each m/s² (another ball, or a bent linkage).
 */
const LIKELY = Object.freeze({ place: 0.15, across: 0.05, speed: 0.1, acceleration: 0.03 });
const FEATURES = 4;
/** The weights stay within this many times those. */
const MAX_WEIGHTS = 6;
/** The tilt stays within this share of the angle limit, and could move the ball by at most this share of a half width. */
const MAX_SHARE = 0.25;
/** An error counts as at most the first, in m. Beyond the second, something else is moving the ball. */
const CLIP_METRES = 0.004;
const UPSET_METRES = 0.015;
/** While that lasts, what was learned fades with this time constant, in case it is itself the cause. */
const FADE_SECONDS = 20;
/** After a spell in which nothing could be learned, the ball gets twice as long to settle, but at most this. */
const SETTLING_SECONDS = 1;
/** How long the rig is taken to stay the same. */
const MEMORY_SECONDS = 3000;
/** Only as much of the tilt is given as stood out from chance over this time, or a sticky rig's noise would be learned. */
const TRUST_SECONDS = 3;
/** The fit's own noise, in rad: at first, at least, and how many s it is averaged over. */
const NOISE = Object.freeze({ first: 0.006, least: 0.0015, seconds: 5 });
/** A miss lasts for about this many updates, which so tell no more than one. */
const MISS_LENGTH = 5;

const paceOf = (settings: Settings): typeof SERVO | typeof MOTOR => (isServoRig(settings) ? SERVO : MOTOR);
const stepsAhead = ({ settings, dt }: Plate): number =>
  Math.max(1, Math.round(paceOf(settings).aheadSeconds / dt));

/** Whether a law sees enough of the path to tell how it bends. */
export function looksFarEnough(preview: Preview, plate: Plate): boolean {
  return preview.length > 2 * stepsAhead(plate);
}

/**
 * Learns, while one axis tracks, the tilt that its law keeps missing, as a weighted sum of four features of the path.
 * The ball's error shows a missing tilt only through the loop's `Compliance`, so the weights are fitted to the features
 * as that passes them on. The tilt follows from the path alone, and so leaves the loop's margins as they are.
 */
export class FeedForward {
  readonly #axis: PlateAxis;
  readonly #law: FullLaw;
  readonly #across: Preview | undefined;
  readonly #fit: RecursiveFit;
  /** The features, and then the tilt that was given. The next three hold the same after each stage of the compliance. */
  readonly #features = new Float64Array(FEATURES + 1);
  readonly #drift = new Float64Array(FEATURES + 1);
  readonly #lagged = new Float64Array(FEATURES + 1);
  readonly #felt = new Float64Array(FEATURES + 1);
  /** The reference in the last few turns, oldest first. The sensor shows the ball of between the first two. */
  readonly #past: Preview;
  readonly #olderShare: number;
  readonly #ahead: number;
  readonly #stride: number;
  readonly #turnSeconds: number;
  readonly #scale: number;
  readonly #likely: Record<keyof typeof LIKELY, number>;
  readonly #maxTilt: number;
  readonly #maxChange: number;
  /** As second differences of the path. */
  readonly #jump: number;
  readonly #brisk: number;
  readonly #stiffness: number;
  readonly #driftGain: number;
  readonly #lagGain: number;
  /** Steps until the next turn, and whether that one learns. The axes take these turns apart. */
  #countdown: number;
  #learns: boolean;
  #settlingSeconds = 0;
  #variance = NOISE.first ** 2;

  /** It sets `law.extraTilt`. `across` is the other axis's path. */
  constructor(plate: Plate, index: number, law: FullLaw, across?: Preview) {
    const { axes, dt, settings } = plate;
    const { stiffness, lead, driftTime } = complianceOf(law.gains, dt);
    const axis = (this.#axis = axes[index]);
    const stride = (this.#stride = Math.max(1, Math.round(TURN_SECONDS / dt)));
    const turn = (this.#turnSeconds = stride * dt);
    const span = dt * (this.#ahead = stepsAhead(plate));
    const scale = (this.#scale = Math.max(1, axis.halfWidth / USUAL_HALF_WIDTH));
    const late = law.gains.delay / turn;
    this.#law = law;
    this.#across = across && looksFarEnough(across, plate) ? across : undefined;
    this.#fit = new RecursiveFit(
      FEATURES,
      MAX_WEIGHTS,
      MEMORY_SECONDS / (2 * turn),
      TRUST_SECONDS / (2 * turn),
    );
    this.#past = new Preview([0], [Math.floor(late) + 1]);
    this.#olderShare = late % 1;
    this.#likely = {
      place: LIKELY.place / scale,
      across: LIKELY.across / scale,
      speed: LIKELY.speed / (2 * span * scale),
      acceleration: LIKELY.acceleration / (span * span),
    };
    // Gains that nobody learned may have no stiffness at all, and then get no tilt.
    const usable = stiffness > 0 && stiffness < Infinity;
    this.#stiffness = usable ? stiffness : 0;
    this.#maxTilt = MAX_SHARE * Math.min(settings["limits.angle"], this.#stiffness * axis.halfWidth);
    this.#maxChange = (this.#maxTilt * turn) / paceOf(settings).slewSeconds;
    this.#jump = JUMP * span * span;
    this.#brisk = paceOf(settings).brisk * axis.halfWidth * span * span;
    this.#driftGain = turn / driftTime;
    this.#lagGain = usable ? turn / (turn + lead / 2) : 0;
    this.#countdown = 1 + index * (stride >> 1);
    this.#learns = index === 0;
  }

  /** At the start of a path. What was learned stays. */
  restart(): void {
    this.#settlingSeconds = SETTLING_SECONDS;
    this.#features.fill(0);
    this.#drift.fill(0);
    this.#lagged.fill(0);
    this.#felt.fill(0);
  }

  /**
   * Every step, once the law's preview has moved on. The step was `telling` if the ball was seen on the path, and the
   * plate got the command that was asked for.
   */
  update(telling: boolean): void {
    if (--this.#countdown > 0) return;
    this.#countdown = this.#stride;
    this.#past.advance(this.#axis.reference);
    this.#feel();
    this.#learns = !this.#learns;
    if (!telling) this.#unsettle(this.#turnSeconds);
    else if (this.#learns) this.#learn();
    this.#plan();
  }

  #unsettle(seconds: number): void {
    this.#settlingSeconds = clamp(this.#settlingSeconds + 2 * seconds, SETTLING_SECONDS);
  }

  /** Passes the last turn's features and tilt through a high-pass and two lags. */
  #feel(): void {
    const features = this.#features;
    const drift = this.#drift;
    const lagged = this.#lagged;
    const felt = this.#felt;
    const gain = this.#lagGain;
    const size = FEATURES + 1;
    addScaled(features, 0, drift, 0, size, -1);
    addScaled(drift, 0, features, 0, size, this.#driftGain);
    addScaled(features, 0, lagged, 0, size, -1);
    addScaled(lagged, 0, features, 0, size, gain);
    addScaled(felt, 0, felt, 0, size, -gain);
    addScaled(felt, 0, lagged, 0, size, gain);
  }

  #learn(): void {
    const seconds = 2 * this.#turnSeconds;
    const fit = this.#fit;
    const felt = this.#felt;
    const scale = this.#scale;
    const newer = this.#past.at(1);
    const error = this.#axis.position - newer - this.#olderShare * (this.#past.at(0) - newer);
    if ((error < 0 ? -error : error) > UPSET_METRES * scale) {
      fit.shrink(seconds / FADE_SECONDS);
      this.#unsettle(seconds);
      return;
    }
    if (this.#settlingSeconds > 0) {
      this.#settlingSeconds -= seconds;
      return;
    }
    // The error that today's weights would have left, as a tilt.
    const predicted = fit.predict(felt);
    const miss = this.#stiffness * clamp(error, CLIP_METRES * scale) - felt[FEATURES] + predicted;
    const variance = MISS_LENGTH * miss * miss + NOISE.least * NOISE.least;
    this.#variance += ((variance - this.#variance) * seconds) / NOISE.seconds;
    fit.update(felt, predicted, miss, this.#variance);
  }

  #plan(): void {
    const law = this.#law;
    const { preview } = law;
    const features = this.#features;
    const likely = this.#likely;
    const ahead = this.#ahead;
    const now = preview.at(0);
    const place = preview.at(ahead);
    const later = preview.at(2 * ahead);
    features[0] = likely.place * place;
    features[1] = likely.across * (this.#across?.at(ahead) ?? 0);
    const bend = later - 2 * place + now;
    const sharpness = bend < 0 ? -bend : bend;
    const jumps = sharpness > this.#jump;
    if (jumps || sharpness > this.#brisk) this.#settlingSeconds = SETTLING_SECONDS;
    features[2] = jumps ? 0 : likely.speed * (later - now);
    features[3] = jumps ? 0 : likely.acceleration * bend;
    const tilt = this.#fit.trust * this.#fit.predict(features);
    const change = clamp(tilt, this.#maxTilt) - law.extraTilt;
    features[FEATURES] = law.extraTilt += clamp(change, this.#maxChange);
  }
}
