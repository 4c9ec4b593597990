// Tries columns as a ball and its command, at stand-in scales, so that their units play no part.
import { InputError } from "../errors.js";
import { isEvident } from "../learning/model/acceleration-fit.js";
import { type BallFit, ballStretches, fitBallRoughly } from "../learning/model/ball-fit.js";
import { fitPlate } from "../learning/model/plate-fit.js";
import { ballRange } from "../learning/rows/rim.js";
import { freeFlights, withoutEnds } from "../learning/sense/ends.js";
import { changes } from "../learning/sense/levels.js";
import { findRolling } from "../learning/sense/rolling.js";
import { isAtLongestLag } from "../learning/sense/sense.js";
import { changesOfSum, fitAsSpeed } from "../learning/sense/speed.js";
import type { AxisLog, Series } from "../logs/log.js";
import { likelySeenFlags } from "../logs/meaning/seen.js";
import { reach } from "../logs/meaning/sizes.js";
import type { ColumnName } from "../logs/names.js";
import { tablesToLog } from "../logs/parse.js";
import { quantile } from "../logs/statistics.js";
import type { Column, Table } from "../logs/table/table.js";
import { type Mapping, spellScaling } from "./mapping.js";

/** A column of unknown size is scaled to reach this far from its median, in m or rad. */
export const STAND_IN_REACH = 0.1;
/** A rough fit this good needs no other reading tried. */
const CLEAR_FIT = 0.5;
/** A rough look for bounces gives up this share of the ball's range at each end. */
const END_SHARE = 0.16;
/** A speed, or a lag at the end of its range, counts less than a tilt that explains as much. */
const NO_TILT_WEIGHT = 0.6;

/** Columns that might make up one axis. */
export interface Pair {
  s: Column;
  alpha?: Column;
  u: Column;
}

/** A pair in which the command moves the ball. */
export interface Match extends Pair {
  /** How clearly, up to 1. */
  score: number;
  /** The ball's acceleration for each unit of tilt, both in the file's own units. Missing if the command is no tilt. */
  gain?: number;
  /** s */
  lag: number;
  /** The ball's positions and the commands, in the file's own units. */
  positions: Series[];
}

type StandIn = Record<"scale" | "zero", number>;

/** The scale and the zero that have a column reach `STAND_IN_REACH`. */
export function standIn({ values }: Column): StandIn {
  const zero = quantile(values, 0.5);
  return { scale: STAND_IN_REACH / (reach(values.map((raw) => raw - zero)) || 1), zero };
}

/** Tries pairs on the rows of `excerpt`. `stated` has the clock and the "seen" flag, and `dt` is in s. */
export class PairTester {
  readonly #flags: Column[];
  readonly #standIns = new Map<Column, StandIn>();

  constructor(
    readonly excerpt: Table,
    readonly stated: Mapping,
    readonly dt: number | undefined,
  ) {
    this.#flags = stated.has("seen") ? [] : likelySeenFlags(excerpt.columns);
  }

  /** How clearly the command moves the ball, going by rough fits: 0 if not at all. */
  screen(pair: Pair): number {
    const read = this.#read(pair);
    if (!read) return 0;
    const { stretches, servo, dt } = read;
    const rows = ballStretches(stretches, dt);
    const readings = [
      () => rows,
      () => changes(rows, dt),
      () => freeFlights(rows, withoutEnds(ballRange(stretches), END_SHARE, END_SHARE), dt),
      () => (servo ? changesOfSum(rows, dt) : []),
    ];
    let best = 0;
    for (const reading of readings) {
      const some = best < CLEAR_FIT ? reading() : [];
      const evidence = some.length > 0 && fitBallRoughly(some, dt, servo).evidence;
      if (evidence && isEvident(evidence)) best = Math.max(best, evidence.heldOutFit);
    }
    return best;
  }

  /** The pair with its response, if it has one. */
  match(pair: Pair): Match | undefined {
    const read = this.#read(pair);
    const rolling = read && findRolling(read, read.dt);
    if (!rolling) return undefined;
    const speed = fitAsSpeed(rolling, read.servo, read.dt);
    const { ball, lag, evidence }: BallFit = speed ?? rolling.fit;
    const plate = read.servo ? evidence : fitPlate(rolling.ballRows, read.dt, 0).evidence;
    if (!isEvident(evidence) || !isEvident(plate)) return undefined;
    const isTilt = !speed && !isAtLongestLag(lag);
    const { scale } = this.#standIn(pair.s);
    const asWritten = (values: Float64Array, { scale, zero }: StandIn): Float64Array =>
      values.map((value) => value / scale + zero);
    return {
      ...pair,
      score: Math.min(evidence.heldOutFit, plate.heldOutFit) * (isTilt ? 1 : NO_TILT_WEIGHT),
      gain: isTilt ? (ball.ballGain * this.#standIn(pair.alpha ?? pair.u).scale) / scale : undefined,
      lag,
      positions: read.stretches.map((series) => ({
        ...series,
        position: asWritten(series.position, this.#standIn(pair.s)),
        command: asWritten(series.command, this.#standIn(pair.u)),
      })),
    };
  }

  /** A column is in many pairs, and this sorts it. */
  #standIn(column: Column): StandIn {
    const found = this.#standIns.get(column) ?? standIn(column);
    this.#standIns.set(column, found);
    return found;
  }

  #read({ s, alpha, u }: Pair): (AxisLog & { dt: number }) | undefined {
    const columns: Column[] = [];
    const add = (column: Column): number =>
      columns.push({ ...column, position: columns.length + 1, values: column.values.slice() });
    const flags = (["t", "seen"] as const).flatMap((name) => {
      const source = this.stated.get(name);
      return source ? `${name}=${add(source.column)}${spellScaling(source)}` : [];
    });
    const signals: [ColumnName, Column | undefined][] = [
      ["s_x", s],
      ["alpha_x", alpha],
      ["u_x", u],
    ];
    for (const [name, column] of signals) {
      if (!column) continue;
      const { scale, zero } = this.#standIn(column);
      flags.push(`${name}=${add({ ...column, heading: undefined })}:${scale}:${zero}`);
    }
    this.#flags.filter((column) => column !== s && column !== u).forEach(add);
    try {
      const { axes, dt } = tablesToLog([{ ...this.excerpt, columns }], { columns: flags, dt: this.dt }, true);
      return axes.x && { ...axes.x, dt };
    } catch (error) {
      // Columns that cannot be read in these roles are simply not the right ones.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }
}
