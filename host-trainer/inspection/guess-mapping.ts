import { AXES, type Axis } from "../../shared/gains.js";
import { columnFlag } from "../logs/column-flag.js";
import { describeTie, type Roles } from "../logs/meaning/roles.js";
import type { ColumnName, Signal } from "../logs/names.js";
import { type Column, describeColumn } from "../logs/table/table.js";
import { asRate, guessUnits, lengthsOf, tiltsOf } from "./guess-units.js";
import { type Mapping, scaleOf, type Source, sourceFor } from "./mapping.js";
import type { Match, Pair } from "./pairs.js";

/** The gain that a match has in the units that its sizes suggest, unless one of them can only be counts. */
export function gainBySize({ s, alpha, u, gain }: Match, stated: Mapping): number | undefined {
  const [length, tilt] = [s, alpha ?? u].map((column) => sourceFor(column, stated));
  const units = [lengthsOf(length).at(0), tiltsOf(tilt, alpha ? "angle" : "command").at(0)];
  return gain && units[0] && units[1] && (gain * scaleOf(units[0])) / scaleOf(units[1]);
}

/** A position keeps the axis of its name; without names, the first is x. Each named rate follows its quantity. */
export function toMapping(pairs: (Pair & Partial<Match>)[], stated: Mapping): Mapping {
  const axisOf = (signal: Signal, column: Column): Axis | undefined =>
    AXES.find((axis) => stated.get(`${signal}_${axis}`)?.column === column);
  const sourceOf = (signal: Signal, column: Column): Source => {
    const axis = axisOf(signal, column);
    return (axis && stated.get(`${signal}_${axis}`)) ?? { column };
  };
  const rateOf = (rate: Signal, signal: Signal, source: Source): Source | undefined => {
    const axis = axisOf(signal, source.column);
    const found = axis && stated.get(`${rate}_${axis}`);
    return found && asRate(found, source);
  };
  const sources: [ColumnName, Source | undefined][] = [
    ["t", stated.get("t")],
    ["seen", stated.get("seen")],
  ];
  for (const [index, pair] of pairs.toSorted((a, b) => a.s.position - b.s.position).entries()) {
    const axis = axisOf("s", pair.s) ?? AXES[index];
    const [command, angle] = [sourceOf("u", pair.u), pair.alpha && sourceOf("alpha", pair.alpha)];
    const [s, tilt] = guessUnits(sourceOf("s", pair.s), angle ?? command, angle ? "angle" : "command", pair);
    sources.push(
      [`s_${axis}`, s],
      [`v_${axis}`, rateOf("v", "s", s)],
      [`alpha_${axis}`, angle && tilt],
      [`omega_${axis}`, angle && rateOf("omega", "alpha", tilt)],
      [`u_${axis}`, angle ? command : tilt],
    );
  }
  return new Map(sources.flatMap(([name, source]) => (source ? [[name, source] as const] : [])));
}

/**
 * Every choice in `mapping` that the header and the flags did not make, as sentences. `withScales` is false where the
 * user is asked for the scales instead.
 */
export function listGuesses(mapping: Mapping, stated: Mapping, roles: Roles, withScales: boolean): string[] {
  const guesses: string[] = [];
  const isStated = (column: Column): boolean =>
    [...stated.values()].some((source) => source.column === column);
  const clock = mapping.get("t")?.column;
  if (clock && !isStated(clock)) guesses.push(`${describeColumn(clock)} is the time, since it keeps rising.`);
  for (const axis of AXES) {
    const [s, alpha, u] = (["s", "alpha", "u"] as const).map(
      (signal) => mapping.get(`${signal}_${axis}`)?.column,
    );
    if (!s || !u || (isStated(s) && isStated(u))) continue;
    guesses.push(
      `${describeColumn(s)} is the ball along ${axis}, and ${describeColumn(u)} its command, since the one answers the other.`,
    );
    const tilt = `The command is a tilt. If it is a motor current, name the plate's angle: ${columnFlag("alpha_x", "SOURCE")}.`;
    if (!alpha && !isStated(u)) guesses.push(tilt);
  }
  for (const [name, { column, guesses: ofScale = [] }] of mapping) {
    const other = stated.get(name)?.column;
    if (other && other !== column && isStated(column))
      guesses.push(
        `The axes are crossed: ${name} is ${describeColumn(column)}, and not ${describeColumn(other)}.`,
      );
    if (withScales || name === "t") guesses.push(...ofScale);
  }
  const used = [...mapping.values()].map(({ column }) => column);
  for (const column of AXES.some((axis) => mapping.has(`u_${axis}`))
    ? roles.signals.filter((signal) => !used.includes(signal))
    : []) {
    const ties = roles.ties(column);
    const tie = ties.find(({ of }) => used.includes(of)) ?? ties.at(0);
    guesses.push(
      tie ? `${describeTie(column, tie)}, so it is not used.` : `${describeColumn(column)} is not used.`,
    );
  }
  return [...new Set(guesses)];
}
