import { ifOffered, option } from "../../controls.js";
import type { Series } from "../../logs/log.js";
import { CHECK_SENSOR } from "../../logs/meaning/missing.js";
import { Moments, squaredErrorFrom } from "../numerics/least-squares.js";
import type { UsableRows } from "../model/fit.js";
import { leadInRows } from "../model/lead-in.js";
import { leaveOutRim } from "../rows/rim.js";
import { countRows, excerpt, peak } from "../rows/stretches.js";

const MIN_ROWS = 100;
const MIN_SECONDS = 3;
const MAX_RIM_SHARE = 0.5;
/** The least share of the command's variance that the state must leave unexplained. */
const MIN_EXCITATION = 0.01;

/** The most rows that may hold the command at its limit. */
const MAX_SATURATED_SHARE = 0.3;
/** A command with no more levels than this was switched between them on purpose. */
const SWITCHED_LEVELS = 8;

export const SHAKE = "Shake harder: record with random steps added to the command.";

function lengthRefusal(stretches: readonly Series[], dt: number): string | undefined {
  const needed = Math.max(MIN_ROWS, Math.ceil(MIN_SECONDS / dt)) + leadInRows(dt);
  const rows = countRows(stretches);
  return rows < needed
    ? `the log is too short: ${rows} rows, where at least ${needed} are needed. Record longer; 48 s is plenty.`
    : undefined;
}

function constantRefusal(stretches: readonly Series[]): string | undefined {
  const first = stretches[0].command[0];
  return stretches.every(({ command }) => command.every((value) => value === first))
    ? `the command is constant, so the log cannot show what it does. ${SHAKE}`
    : undefined;
}

function rimRefusal(stretches: readonly Series[], dt: number): string | undefined {
  const [first] = stretches[0].position;
  if (stretches.every(({ position }) => position.every((value) => value === first)))
    return `the ball was never seen, or did not move: its position is the same in every row. ${CHECK_SENSOR}`;
  const share = 1 - countRows(leaveOutRim(stretches, dt)) / countRows(stretches);
  return share > MAX_RIM_SHARE
    ? `the ball lay at the rim, or did not move, in ${Math.round(100 * share)}% of the rows. ` +
        "Record again with the ball rolling freely."
    : undefined;
}

/** Without a `limit`, that is where the command's largest and smallest values pile up. */
function saturationRefusal(stretches: readonly Series[], limit: number | undefined): string | undefined {
  const levels = new Set<number>();
  let [low, high, saturated] = [Infinity, -Infinity, 0];
  for (const { command } of stretches) {
    for (const value of command) {
      [low, high] = [Math.min(low, value), Math.max(high, value)];
      if (levels.size <= SWITCHED_LEVELS) levels.add(value);
    }
  }
  if (limit === undefined && levels.size <= SWITCHED_LEVELS) return undefined;
  const isAtLimit = (value: number): boolean =>
    (value === low || value === high) && Math.abs(value) >= 0.99 * (limit ?? 0);
  for (const { command } of stretches) for (const value of command) saturated += Number(isAtLimit(value));
  const share = saturated / countRows(stretches);
  return share > MAX_SATURATED_SHARE
    ? `the command sits at its limit in ${Math.round(100 * share)}% of the rows, so the log shows the limit more ` +
        "than the rig. Record again more gently: lower tilt.shake in the rig file, and tilt.bandwidth if a motor " +
        "buzzes." +
        ifOffered(` If that is not the command's limit, give the true one with ${option("limit")}.`)
    : undefined;
}

/** Says that too few rows are left for the ball's fit, if so. */
export function gapRefusal(usable: readonly Series[], dt: number): string | undefined {
  const rows = countRows(usable) - usable.length * leadInRows(dt);
  return rows < MIN_ROWS
    ? `gaps and touches of the rim leave only ${rows} rows that show the ball's response. ` +
        "Record longer, with the ball in view and away from the rim."
    : undefined;
}

/** The share of the command's variance that no linear feedback on the state explains, short of saturation. */
function excitation(stretches: readonly Series[]): number {
  const limit = peak(stretches, "command");
  const row = new Float64Array(6);
  const moments = new Moments(row.length);
  for (const { position, velocity, angle, rate, command } of stretches) {
    for (let k = 1; k < command.length; k++) {
      if (Math.abs(command[k]) === limit) continue;
      row.set([position[k], velocity[k], angle[k], rate[k], 1, command[k]]);
      moments.addSquare(row);
    }
  }
  const gram = moments.toSymmetric();
  return squaredErrorFrom(gram, 0) / squaredErrorFrom(gram, 4);
}

function feedbackRefusal(usable: readonly Series[]): string | undefined {
  return excitation(excerpt(usable)) < MIN_EXCITATION
    ? `the command is pure feedback with no excitation, so its effect cannot be told from the state's. ${SHAKE}`
    : undefined;
}

/** Says what is plainly wrong with one axis's rows, or nothing. `limit` is the command's, if it is known. */
export function logRefusal(stretches: readonly Series[], dt: number, limit?: number): string | undefined {
  return (
    lengthRefusal(stretches, dt) ??
    constantRefusal(stretches) ??
    rimRefusal(stretches, dt) ??
    saturationRefusal(stretches, limit)
  );
}

/** Says why the rows that are fit to learn from cannot show how the rig answers its command, or nothing. */
export function usableRowsRefusal({ stretches, ballRows }: UsableRows, dt: number): string | undefined {
  return gapRefusal(ballRows, dt) ?? feedbackRefusal(stretches);
}
