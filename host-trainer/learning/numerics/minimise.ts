import { sum, within } from "./vectors.js";

/** One variable of a search. */
export interface Range {
  start: number;
  /** The first move away from `start`. */
  step: number;
  low: number;
  high: number;
}

export interface Minimum {
  point: number[];
  value: number;
}

/**
 * A Nelder–Mead search within bounds. It ends when the values across its simplex differ by at most
 * `tolerance`, or after about `budget` evaluations.
 */
export function minimise(
  objective: (point: number[]) => number,
  ranges: readonly Range[],
  { budget, tolerance }: { budget: number; tolerance: number },
): Minimum {
  let evaluations = 0;
  const visit = (wanted: number[]): Minimum => {
    evaluations++;
    const point = wanted.map((value, i) => within(value, ranges[i].low, ranges[i].high));
    const value = objective(point);
    return { point, value: Number.isNaN(value) ? Infinity : value };
  };
  const between = (from: number[], to: number[], share: number): Minimum =>
    visit(from.map((value, i) => value + share * (to[i] - value)));
  const byValue = (a: Minimum, b: Minimum): number => a.value - b.value || 0;

  const origin = visit(ranges.map(({ start }) => start));
  const corners = ranges.map(({ step, low, high }, i) => {
    const forward = origin.point[i] + step;
    return visit(origin.point.with(i, forward >= low && forward <= high ? forward : origin.point[i] - step));
  });
  let simplex = [origin, ...corners].sort(byValue);
  const last = ranges.length;

  while (last > 0 && evaluations < budget && !(simplex[last].value - simplex[0].value <= tolerance)) {
    const [best, worst] = [simplex[0], simplex[last]];
    const centre = ranges.map((_, i) => sum(simplex.slice(0, last).map(({ point }) => point[i])) / last);
    let next = between(centre, worst.point, -1);
    if (next.value < best.value) {
      next = [next, between(centre, worst.point, -2)].sort(byValue)[0];
    } else if (next.value >= simplex[last - 1].value) {
      next = between(centre, worst.point, next.value < worst.value ? -0.5 : 0.5);
    }
    if (next.value < worst.value) simplex[last] = next;
    else simplex = simplex.map((corner) => (corner === best ? best : between(best.point, corner.point, 0.5)));
    simplex.sort(byValue);
  }
  return simplex[0];
}

/** The first of the candidates with the lowest value. */
export function least<Candidate>(
  candidates: readonly Candidate[],
  value: (candidate: Candidate) => number,
): Candidate {
  const values = candidates.map((candidate) => value(candidate));
  return candidates[Math.max(0, values.indexOf(Math.min(...values)))];
}
