/*
 * How two columns are related, going by their values.
 *
 * On a circular path every column is near to a delayed copy, and a derivative, of every other. So a relation must also
 * hold for what is left of each column once its main swing is taken out.
 */
import { compare, differences, movingMean, quantile } from "../statistics.js";
import type { Column } from "../table/table.js";

/** Columns are compared as means over 1, 2, 4, … rows, up to this long in s, while that leaves this many values. */
const COARSEST = 0.35;
const FEWEST_VALUES = 30;
/** In s: the longest that a filter may hold back a rate or a copy, and that a ball takes to reach its setpoint. */
const LATEST = Object.freeze({ rate: 0.12, copy: 0.4, setpoint: 2 });
/** The least correlation of the columns themselves, and of what is left without the main swing. */
const LIKENESS = Object.freeze({ rate: 0.9, namedRate: 0.5, copy: 0.97, rest: 0.75 });
/** In s: a setpoint that moves in steps holds each at least this long. A tilt that did would lose the ball. */
const SHORTEST_HOLD = 1.5;

/** A ramp or a counter repeats its last move in this share of its moves. */
const STEADY = 0.8;

/** A ball that follows closely misses by less than this share of its setpoint's spread. */
const CLOSE = 0.5;

/** A column's means over `stride` rows, and their slope, both about the same instant. */
interface View {
  stride: number;
  level: Float64Array;
  slope: Float64Array;
}

/** The correlation of two columns at their best `lag` in rows, as a `whole` and without their main swing. */
interface Likeness {
  lag: number;
  whole: number;
  rest: number;
}

/** The pair with `later` taken `lag` rows after `earlier`. */
function aligned(later: Float64Array, earlier: Float64Array, lag: number): [Float64Array, Float64Array] {
  return [later.subarray(Math.max(0, lag)), earlier.subarray(Math.max(0, -lag))];
}

/** The filter that takes the main swing out of `model`: it leaves what the two values before do not predict. */
function swingFilter(model: Float64Array, stride: number): (values: Float64Array) => Float64Array {
  const steps = (values: Float64Array): Float64Array =>
    differences(values.filter((_, k) => k % stride === 0));
  const x = steps(model);
  let [aa, ab, bb, ay, by] = [0, 0, 0, 0, 0];
  for (let k = 2; k < x.length; k++) {
    const [y, a, b] = [x[k], x[k - 1], x[k - 2]];
    if (!Number.isFinite(y + a + b)) continue;
    [aa, ab, bb, ay, by] = [aa + a * a, ab + a * b, bb + b * b, ay + a * y, by + b * y];
  }
  const determinant = aa * bb - ab * ab;
  const [newer, older] = [(ay * bb - by * ab) / determinant || 0, (by * aa - ay * ab) / determinant || 0];
  return (values) => steps(values).map((value, k, all) => value - newer * all[k - 1] - older * all[k - 2]);
}

const typicalSize = (values: Float64Array): number => quantile(values.map(Math.abs), 0.5);

/** The relations among columns whose rows are `step` seconds apart. */
export class Relations {
  readonly #views = new Map<Column, View[]>();

  constructor(readonly step: number) {}

  /**
   * How like the derivative of `of` the column `rate` is, in any unit and perhaps filtered: a correlation, or 0 if it
   * is none. So `of` is like its running sum. One that is `named` as that rate needs to be less like it.
   */
  rateLikeness(rate: Column, of: Column, named = false): number {
    const least = named ? LIKENESS.namedRate : LIKENESS.rate;
    const found = this.#likenesses(rate, of, "slope", [-1, this.#rows(LATEST.rate)], least);
    return found.some(({ rest }) => named || rest >= LIKENESS.rest)
      ? Math.max(...found.map(({ whole }) => whole))
      : 0;
  }

  /** How many rows `copy` trails `original` by, if they are one signal in any unit. Negative if it leads. */
  copyLag(copy: Column, original: Column): number | undefined {
    const latest = this.#rows(LATEST.copy);
    return this.#likenesses(copy, original, "level", [-latest, latest], LIKENESS.copy).find(
      ({ rest }) => rest >= LIKENESS.rest,
    )?.lag;
  }

  /** Whether `column` was worked out as the second difference of `of`, noise and all. */
  isAcceleration(column: Column, of: Column): boolean {
    const bends = differences(differences(of.values));
    const isNoisy = compare(bends.subarray(1), bends).correlation < -0.3;
    const isAt = (lag: number): boolean =>
      Math.abs(compare(...aligned(column.values, bends, lag)).correlation) > 0.95;
    return isNoisy && [0, 1, 2].some(isAt);
  }

  /** Whether a column holds each value for seconds, runs in ramps or swings as one pure tone, as no ball does. */
  isPlanned(column: Column): boolean {
    const { values } = column;
    const moves = differences(values);
    const jumps = moves.filter((move) => Math.abs(move) > 0).length;
    if (jumps * Math.max(20, this.#rows(SHORTEST_HOLD)) <= values.length) return true;
    const steady = moves.filter(
      (move, k) => Math.abs(move) > 0 && Math.abs(move - moves[k - 1]) < 1e-6 * Math.abs(move),
    );
    if (steady.length > STEADY * jumps) return true;
    const { level, stride } = this.#coarsest(column);
    const rest = swingFilter(level, stride)(level);
    const change = level.map((value, k) => value - level[k - stride]);
    return compare(rest, rest).count >= FEWEST_VALUES && typicalSize(rest) < 0.01 * typicalSize(change);
  }

  /**
   * Whether `ball` follows `setpoint`. One that is named as a setpoint may be in another unit. One that is named as a
   * tilt must be followed closely, since a ball in a tube also ends up where its tilt points.
   */
  follows(ball: Column, setpoint: Column, namedAs?: "setpoint" | "tilt"): boolean {
    const named = namedAs === "setpoint";
    const [seen, wanted] = [ball, setpoint].map((column) => this.#coarsest(column));
    const { stride } = seen;
    let best = compare(seen.level, wanted.level, stride);
    const latest = Math.min(this.#rows(LATEST.setpoint), ball.values.length / 10);
    for (let lag = -stride; lag <= latest; lag += stride) {
      const found = compare(...aligned(seen.level, wanted.level, lag), stride);
      if (found.correlation > best.correlation) best = found;
    }
    const { correlation, ratio, offset } = best;
    const sameUnit = ratio > 0.4 && ratio < 2.5 && Math.abs(offset) < 0.7;
    if (!(correlation > (sameUnit ? 0.5 : 0.8)) || !(sameUnit || named)) return false;
    // A servo follows its command too, but at once.
    if (this.copyLag(ball, setpoint) !== undefined) return false;
    const miss = Math.sqrt(1 + ratio ** 2 - 2 * ratio * correlation + offset ** 2);
    if (namedAs === "tilt" && miss > CLOSE / 2) return false;
    if (named || this.isPlanned(setpoint)) return true;
    const jitter = ({ values }: Column): number => typicalSize(differences(differences(differences(values))));
    return miss < CLOSE && jitter(setpoint) < 0.3 * jitter(ball);
  }

  #rows(seconds: number): number {
    return Math.min(400, Math.ceil(seconds / this.step));
  }

  #viewsOf(column: Column): View[] {
    const views = this.#views.get(column) ?? [];
    const coarsest = Math.min(
      Math.max(4, COARSEST / this.step),
      column.values.length / (1.5 * FEWEST_VALUES),
    );
    for (let stride = 2 ** views.length; stride <= Math.max(1, coarsest); stride *= 2) {
      const mean = movingMean(column.values, stride);
      views.push({
        stride,
        level: movingMean(mean, stride),
        slope: mean.map((now, k) => now - mean[k - stride]),
      });
    }
    this.#views.set(column, views);
    return views;
  }

  #coarsest(column: Column): View {
    const views = this.#viewsOf(column);
    return views[views.length - 1];
  }

  /** From fine to coarse, the views in which `later` is at `least` so like the level or the slope of `earlier`. */
  #likenesses(
    later: Column,
    earlier: Column,
    what: "level" | "slope",
    [first, last]: number[],
    least: number,
  ): Likeness[] {
    const earlierViews = this.#viewsOf(earlier);
    const found: Likeness[] = [];
    for (const [i, { stride, level }] of [...this.#viewsOf(later).entries()].reverse()) {
      if (last > 16 * stride && i + 1 < earlierViews.length) break;
      const source = earlierViews[i][what];
      let [lag, whole] = [0, 0];
      for (let tried = first; tried <= last; tried += Math.ceil(stride / 8)) {
        const { correlation, count } = compare(...aligned(level, source, tried), stride);
        if (count >= FEWEST_VALUES && Math.abs(correlation) > whole)
          [lag, whole] = [tried, Math.abs(correlation)];
      }
      // A finer view only has more noise.
      if (whole > 0 && whole < least / 2) break;
      if (whole < least) continue;
      const pair = aligned(level, source, lag);
      const [rest, sourceRest] = pair.map(swingFilter(pair[0], stride));
      found.unshift({ lag, whole, rest: Math.abs(compare(rest, sourceRest).correlation) });
    }
    return found;
  }
}
