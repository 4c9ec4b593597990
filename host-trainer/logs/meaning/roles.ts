import { clamp } from "../../../shared/numbers.js";
import { compare, differences, quantile } from "../statistics.js";
import { type Column, describeColumn } from "../table/table.js";
import { rises } from "./excerpt.js";
import { hints, isNamedAfter } from "./hints.js";
import type { Relations } from "./relations.js";

/** What a column is to another. */
export interface Tie {
  /** A command that mostly damps the ball is `like a rate` too. */
  kind: "setpoint" | "error" | "term" | "rate" | "like a rate" | "sum" | "acceleration" | "copy";
  of: Column;
}

/** More columns than this are not compared with each other. */
const MOST_SIGNALS = 24;
const SUM_CHECK_ROWS = 200;
/** A sum may be off by this share of what its stillest term moves. */
const SUM_ERROR = 0.2;
/** A column that is this well correlated with another's slope has nothing else in it. */
const SURE_RATE = 0.98;

/** By `smoothness`: a running sum has no noise at all, while what it sums is a sensor's reading. */
const NO_NOISE = 0.3;
const NOISY = -0.55;

const PHRASES: Record<Tie["kind"], string> = {
  setpoint: "the setpoint of",
  error: "the setpoint's distance from",
  term: "one of the terms that add up to",
  rate: "the rate of",
  "like a rate": "much like the rate of",
  sum: "the running sum of",
  acceleration: "the acceleration that was worked out from",
  copy: "a copy of",
};

/** As a clause: `column 3 is the rate of column 2`. */
export function describeTie(column: Column, { kind, of }: Tie): string {
  return `${describeColumn(column)} is ${PHRASES[kind]} ${describeColumn(of)}`;
}

export function isBinary({ values }: Column): boolean {
  return values.every((value) => value === 0 || value === 1 || Number.isNaN(value));
}

/** The one of `others` that `column` is, but for its scale and zero. */
export function multipleOf(column: Column, others: readonly Column[]): Column | undefined {
  const likeness = others.map((other) =>
    other === column ? 0 : Math.abs(compare(column.values, other.values).correlation) || 0,
  );
  return others[likeness.indexOf(Math.max(0.998, ...likeness))];
}

/** The columns that go up and down: no clock, counter, constant or flag. */
function signalsOf(columns: readonly Column[]): Column[] {
  const varies = ({ values }: Column): boolean => quantile(values, 0.01) < quantile(values, 0.99);
  return columns.filter((column) => varies(column) && !rises(column) && !isBinary(column));
}

/** How alike one second difference is to the next: −⅔ where a sensor's noise rules them, and near 1 where there is none. */
function smoothness({ values }: Column): number {
  const bends = differences(differences(values));
  const largest = quantile(bends.map(Math.abs), 0.95);
  const calm = bends.map((bend) => clamp(bend, largest));
  return compare(calm.subarray(1), calm).correlation;
}

/** Whether `total` is the sum of the `terms`. */
function addsUp(total: Column, terms: readonly Column[]): boolean {
  const stride = Math.ceil(total.values.length / SUM_CHECK_ROWS);
  let [misses, moves, last] = [0, 0, NaN];
  for (let k = 0; k < total.values.length; k += stride) {
    const miss = terms.reduce((rest, { values }) => rest - values[k], total.values[k]);
    const move = Math.min(
      ...terms.map(({ values }) => Math.abs(values[k] - values[k - stride])).filter(Boolean),
    );
    if (Number.isFinite(miss + move + last)) [misses, moves] = [misses + Math.abs(miss), moves + move];
    last = miss;
    if (k > 20 * stride && misses > moves) return false;
  }
  return moves > 0 && misses < SUM_ERROR * moves;
}

/** What the signals of a table are to each other. Each answer is worked out when it is first asked for. */
export class Roles {
  readonly signals: Column[];
  readonly #ties = new Map<Column, Map<Column, Tie | undefined>>();

  constructor(
    columns: readonly Column[],
    readonly relations: Relations,
  ) {
    this.signals = signalsOf(columns).slice(0, MOST_SIGNALS);
  }

  /** What `column` is to `of`, if anything. */
  tie(column: Column, of: Column): Tie | undefined {
    const known = this.#ties.get(column) ?? new Map<Column, Tie | undefined>();
    this.#ties.set(column, known);
    if (!known.has(of)) {
      const kind = column === of ? undefined : this.#kindOf(column, of);
      known.set(of, kind && { kind, of });
    }
    return known.get(of);
  }

  /** What `column` is to any other signal. */
  ties(column: Column): Tie[] {
    return this.signals.flatMap((of) => this.tie(column, of) ?? []);
  }

  hasSetpoint(column: Column): boolean {
    return this.signals.some((other) => this.tie(other, column)?.kind === "setpoint");
  }

  /** Whether either has been worked out from the other. */
  areTied(a: Column, b: Column): boolean {
    return a === b || (this.tie(a, b) ?? this.tie(b, a)) !== undefined;
  }

  #isSetpoint(column: Column, of: Column): boolean {
    if (hints(column, "tilt") || column.heading?.meaning?.startsWith("u"))
      return this.relations.follows(of, column, "tilt");
    return this.relations.follows(
      of,
      column,
      hints(column, "setpoint") && !hints(of, "setpoint") ? "setpoint" : undefined,
    );
  }

  #kindOf(column: Column, of: Column): Tie["kind"] | undefined {
    const { relations } = this;
    const others = this.signals.filter((other) => other !== column && other !== of);
    if (this.#isSetpoint(column, of)) return "setpoint";
    const isError = (setpoint: Column): boolean =>
      (addsUp(setpoint, [column, of]) || addsUp(of, [column, setpoint])) && this.#isSetpoint(setpoint, of);
    if (others.some(isError)) return "error";
    if (others.some((a, i) => others.slice(0, i).some((b) => addsUp(of, [column, a, b])))) return "term";

    const isSum = (sum: Column, rate: Column): boolean =>
      hints(sum, "sum") || (!hints(rate, "rate") && smoothness(sum) > NO_NOISE && smoothness(rate) < NOISY);
    if (isSum(column, of) && relations.rateLikeness(of, column) > 0) return "sum";
    const named = isNamedAfter(column, of, "rate");
    const likeness = isSum(of, column) ? 0 : relations.rateLikeness(column, of, named);
    if (likeness > 0) return likeness >= SURE_RATE || hints(column, "rate") ? "rate" : "like a rate";
    if (relations.isAcceleration(column, of)) return "acceleration";
    // Of a reading and its filtered twin, the rougher is the measurement.
    const roughness = ({ values }: Column): number =>
      quantile(differences(differences(values)).map(Math.abs), 0.75) /
      (quantile(values, 0.9) - quantile(values, 0.1));
    const isTwin = isNamedAfter(column, of, "raw") || isNamedAfter(of, column, "raw");
    const lag = relations.copyLag(column, of) ?? (isTwin ? 0 : undefined);
    if (lag === undefined || lag < 0) return undefined;
    if (lag > 0) return "copy";
    const smoother = Math.log(roughness(of) / roughness(column)) || 0;
    return (Math.abs(smoother) > 0.2 ? smoother > 0 : column.position > of.position) ? "copy" : undefined;
  }
}
