// Teleplot's variables come one at a time. This finds which points make up one pass of the rig's loop.
import type { Series } from "./series.js";

export interface Rows {
  /** The line on which each row begins. */
  lines: Uint32Array;
  /** ms, if the points have stamps. */
  time?: Float64Array;
  /** For each variable, the row of each point, or -1 if it has none. */
  places: Int32Array[];
}

/** `all` is in the order in which the variables first appear. */
export function findRows(all: Series[]): Rows {
  const most = Math.max(...all.map(({ length }) => length));
  const stamped = all.filter(({ hasStamps, length }) => hasStamps && length >= most / 2);
  if (stamped.length === 0)
    return rowsByOrder(
      all,
      all.findIndex(({ length }) => length >= most / 2),
    );
  const mostStamped = Math.max(...stamped.map(({ length }) => length));
  return rowsByStamp(all, stamped.find(({ length }) => length >= 0.98 * mostStamped) ?? stamped[0]);
}

/** A row begins with the `leader`, or with a variable that the row before has already. */
function rowsByOrder(all: Series[], leader: number): Rows {
  // Each point as one number that sorts by line, and then by variable.
  const order = new Uint32Array(all.reduce((sum, { length }) => sum + length, 0));
  let count = 0;
  for (const [variable, { lines, length }] of all.entries())
    for (let k = 0; k < length; k++) order[count++] = lines[k] * all.length + variable;
  const places = all.map(({ length }) => new Int32Array(length));
  const taken = all.map(() => 0);
  const lines = new Uint32Array(count);
  let row = -1;
  for (const point of order.sort()) {
    const variable = point % all.length;
    const k = taken[variable]++;
    if (row < 0 || variable === leader || (k > 0 && places[variable][k - 1] === row))
      lines[++row] = Math.floor(point / all.length);
    places[variable][k] = row;
  }
  return { lines: lines.slice(0, row + 1), places };
}

/** Each point of the `leader` is a row. The others' points join the row that is nearest in time. */
function rowsByStamp(all: Series[], leader: Series): Rows {
  const time = leader.stamps.subarray(0, leader.length);
  const lines = leader.lines.slice(0, leader.length);
  const clock = new Clock(time);
  const places = all.map((series) => {
    const rows = new Int32Array(series.length);
    if (series === leader) return rows.map((_, k) => k);
    // A variable with no stamps that comes before the leader in the first pass does so in every pass.
    const ahead = series.lines[0] < lines[0] && series.length >= leader.length / 2 ? 1 : 0;
    let above = -1;
    for (let k = 0; k < series.length; k++) {
      while (above + 1 < lines.length && lines[above + 1] <= series.lines[k]) above++;
      const stamp = series.stamps[k];
      const row = Number.isNaN(stamp) ? Math.max(0, above + ahead) : clock.nearest(stamp, above);
      rows[k] = row < lines.length ? row : -1;
      if (k === 0 || rows[k] < 0 || rows[k - 1] !== row) continue;
      rows[Math.abs(series.stamps[k - 1] - time[row]) < Math.abs(stamp - time[row]) ? k : k - 1] = -1;
    }
    return rows;
  });
  return { lines, time, places };
}

/** The rows' stamps, which start again whenever the rig does. */
class Clock {
  readonly #time: Float64Array;
  /** For each row, the first and the last row of its stretch of rising stamps. */
  readonly #first: Int32Array;
  readonly #last: Int32Array;
  /** ms: a point that is further than this from every row belongs to a pass that has none. */
  readonly #reach: number;

  constructor(time: Float64Array) {
    const count = time.length;
    const [first, last] = [new Int32Array(count), new Int32Array(count)];
    for (let row = 1; row < count; row++) first[row] = time[row] >= time[row - 1] ? first[row - 1] : row;
    for (let row = count - 1; row >= 0; row--)
      last[row] = first[row + 1] === first[row] ? last[row + 1] : row;
    const steps = time.subarray(1, 1002).map((stamp, row) => Math.abs(stamp - time[row]) || 0);
    [this.#time, this.#first, this.#last] = [time, first, last];
    this.#reach = Math.max(2, 0.75 * (steps.sort().at(steps.length >> 1) ?? 0));
  }

  /** The row nearest to `stamp`, in the stretch of the row `above` its line or of the next. -1 if none is near. */
  nearest(stamp: number, above: number): number {
    const time = this.#time;
    let [best, distance] = [-1, this.#reach];
    for (let near = Math.max(0, above); near <= above + 1 && near < time.length; near++) {
      if (time[near] === stamp) return near;
      let [low, high] = [this.#first[near], this.#last[near]];
      while (high - low > 1) {
        const middle = (low + high) >> 1;
        if (time[middle] <= stamp) low = middle;
        else high = middle;
      }
      const row = Math.abs(time[high] - stamp) < Math.abs(time[low] - stamp) ? high : low;
      if (Math.abs(time[row] - stamp) < distance) [best, distance] = [row, Math.abs(time[row] - stamp)];
    }
    return best;
  }
}
