import { eachAxis } from "../../axes.js";
import type { Log, Stretch } from "../../logs/log.js";
import { least } from "../numerics/minimise.js";
import { sum, tabulate } from "../numerics/vectors.js";
import { countRows, sliceSeries } from "./stretches.js";

/** More rows than this make the gains no better: 40 minutes at 25 rows a second. */
export const MOST_ROWS = 60_000;
const PIECE_ROWS = 2000;

/** Rows `from` up to `to` of one stretch, on every axis. */
interface Piece {
  stretch: number;
  from: number;
  to: number;
}

/**
 * A log of at most about `MOST_ROWS` rows, in pieces from all over a longer one. Half of them are evenly spread. The others
 * are where the commands move most, since a rig may have idled for hours around the minute that counts.
 */
export function thinned(log: Log): Log {
  const axes = eachAxis(log.axes);
  const [[, { stretches }]] = axes;
  const rows = countRows(stretches);
  if (rows <= MOST_ROWS) return log;

  // A block holds one piece of a long stretch, or a run of short stretches with the gaps between them.
  const blocks: Piece[][] = [[]];
  let filled = 0;
  stretches.forEach(({ position: { length } }, stretch) => {
    for (let from = 0; from < length;) {
      const to = Math.min(length, from + PIECE_ROWS - filled);
      blocks[blocks.length - 1].push({ stretch, from, to });
      filled = (filled + to - from) % PIECE_ROWS;
      if (filled === 0) blocks.push([]);
      from = to;
    }
  });
  const movement = ({ stretch, from, to }: Piece): number =>
    sum(
      axes.map(([, axis]) =>
        axis.stretches[stretch].command
          .subarray(from, to)
          .reduce((total, value, k, values) => total + Math.abs(value - values[Math.max(0, k - 1)]), 0),
      ),
    );
  const parts = MOST_ROWS / PIECE_ROWS / 2;
  const kept = tabulate(parts, (part) => {
    const [first, ...others] = blocks.slice(
      ...[part, part + 1].map((at) => Math.floor((at * blocks.length) / parts)),
    );
    return [...first, ...least(others, (block) => -sum(block.map(movement)))];
  }).flat();
  const cut = (all: Stretch[]): Stretch[] =>
    kept.map(({ stretch, from, to }, i) => ({
      ...sliceSeries(all[stretch], from, to),
      gap:
        from === 0 &&
        kept[i - 1]?.stretch === stretch - 1 &&
        kept[i - 1].to === all[stretch - 1].position.length
          ? all[stretch].gap
          : undefined,
    }));
  return {
    ...log,
    axes: Object.fromEntries(axes.map(([name, axis]) => [name, { ...axis, stretches: cut(axis.stretches) }])),
  };
}
