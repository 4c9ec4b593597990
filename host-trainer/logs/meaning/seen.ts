// A column that says whether the ball was seen. While it was not, most programs log the last position, or zeros.
import type { Column } from "../table/table.js";
import { rises } from "./excerpt.js";
import { hints } from "./hints.js";
import { isBinary } from "./roles.js";

export interface SeenFlag {
  column: Column;
  /** The ball is lost where the column is 1, and not where it is 0. */
  inverted: boolean;
}

/** A flag with no telling name is one if it marks spells in which the positions stand still. */
const SHORTEST_SPELL_ROWS = 5;
const STILL = 0.95;
const MOST_FLAGS = 2;

export function saysLost({ column, inverted }: SeenFlag, row: number): boolean {
  return column.values[row] === Number(inverted);
}

const isNamed = (column: Column): boolean => hints(column, "seen") || hints(column, "lost");

/** The share of the rows for which `counts` holds, and held in the row before, in which no position moved. */
function stillShare(
  positions: readonly Float64Array[],
  rows: number,
  counts: (row: number) => boolean,
): number {
  let [all, still] = [0, 0];
  for (let row = 1; row < rows; row++) {
    if (!counts(row) || !counts(row - 1)) continue;
    all++;
    still += Number(positions.every((values) => !(Math.abs(values[row] - values[row - 1]) > 0)));
  }
  return still / all;
}

/** The few columns that could be the flag, as far as that can be told before the ball's columns are known. */
export function likelySeenFlags(columns: readonly Column[]): Column[] {
  const isLikely = (column: Column): boolean =>
    isNamed(column)
      ? column.least >= 0
      : column.least === 0 && column.most > 0 && !column.heading?.meaning && !rises(column);
  const rank = (column: Column): number => 2 * Number(isNamed(column)) + Number(isBinary(column));
  return columns
    .filter(isLikely)
    .sort((a, b) => rank(b) - rank(a))
    .slice(0, MOST_FLAGS);
}

/** The column of 0s and 1s whose name says that it is the flag. */
export function namedSeenFlag(columns: readonly Column[]): SeenFlag | undefined {
  const column = columns.find((flag) => isNamed(flag) && flag.least >= 0 && isBinary(flag));
  return column && { column, inverted: hints(column, "lost") };
}

/** The column among `columns` that says when the ball, whose positions these are, was seen. */
export function findSeenFlag(
  columns: readonly Column[],
  positions: readonly Float64Array[],
): SeenFlag | undefined {
  const rows = positions[0].length;
  const candidates = likelySeenFlags(columns).filter(({ values }) => values.length === rows);
  const named = namedSeenFlag(candidates);
  const isFlag = (flag: SeenFlag): boolean => {
    const isLost = (row: number): boolean => saysLost(flag, row);
    let [lost, spells] = [0, 0];
    for (let row = 0; row < rows; row++) {
      lost += Number(isLost(row));
      spells += Number(isLost(row) && !isLost(row - 1));
    }
    const standsStill = (): boolean => stillShare(positions, rows, isLost) >= STILL;
    // A flag that is never set may just not have been filled in.
    if (flag === named) return lost < rows || standsStill();
    const movesOtherwise = (): boolean => stillShare(positions, rows, (row) => !isLost(row)) < 0.5;
    return spells > 0 && lost >= SHORTEST_SPELL_ROWS * spells && standsStill() && movesOtherwise();
  };
  const unnamed = candidates.flatMap((column) =>
    (isBinary(column) ? [false, true] : [false]).map((inverted) => ({ column, inverted })),
  );
  return [...(named ? [named] : []), ...unnamed].find(isFlag);
}
