import { AXES, type Axis } from "../../shared/gains.js";
import { InputError } from "../errors.js";
import { describeResponses, type BallResponse } from "../learning/model/responses.js";
import { rises } from "../logs/columns.js";
import type { ColumnName, Signal } from "../logs/names.js";
import { tablesToLog } from "../logs/parse.js";
import { compare, differences, quantile } from "../logs/statistics.js";
import type { Column, Table } from "../logs/table/table.js";
import { asAngle, asPosition, asRate, asTiltCommand, scaledByResponse } from "./guess-units.js";
import { type Mapping, type Source, toFlags } from "./mapping.js";

/** Each choice of columns costs a fit, so only this many unnamed columns and this many rows are tried. */
const MAX_UNNAMED = 10;
const MAX_ROWS = 6000;

/** Columns that might make up one axis. */
interface Choice {
  s: Source;
  alpha?: Source;
  u: Source;
}

export interface Match extends Choice {
  response: BallResponse;
}

/** The choices of columns in which the command moves the ball, the clearest first, with no column in two. */
export function matchAxes(table: Table, stated: Mapping, dt: number | undefined): Match[] {
  const unnamed = unnamedSignals(table, stated);
  const named = (signal: Signal): Source[] => AXES.flatMap((axis) => stated.get(`${signal}_${axis}`) ?? []);
  const [positions, commands] = [named("s"), named("u")].map((sources) =>
    sources.length > 0 ? sources : unnamed,
  );
  const angles = named("alpha").map(asAngle);
  const choices = positions
    .map(asPosition)
    .flatMap((s) =>
      commands
        .filter(
          (u) =>
            u.column !== s.column && (named("s").length > 0 || roughness(s.column) < roughness(u.column)),
        )
        .flatMap((u): Choice[] =>
          angles.length > 0 ? angles.map((alpha) => ({ s, alpha, u })) : [{ s, u: asTiltCommand(u) }],
        ),
    );
  const excerpt = firstRows(table);
  const matches = choices.flatMap((choice) => tryChoice(excerpt, choice, stated.get("t"), dt) ?? []);

  const chosen: Match[] = [];
  const columnsOf = ({ s, alpha, u }: Choice): Column[] => [s, alpha ?? s, u].map(({ column }) => column);
  for (const match of matches.sort((a, b) => b.response.heldOutFit - a.response.heldOutFit)) {
    const taken = chosen.flatMap(columnsOf);
    if (chosen.length < AXES.length && !columnsOf(match).some((column) => taken.includes(column)))
      chosen.push(match);
  }
  return chosen;
}

/** The columns with no meaning yet that go up and down. */
export function unnamedSignals({ columns }: Table, stated: Mapping): Source[] {
  const taken = [...stated.values()].map(({ column }) => column);
  return columns
    .filter((column) => !taken.includes(column) && !rises(column))
    .filter(({ values }) => quantile(values, 0.02) < quantile(values, 0.98))
    .slice(0, MAX_UNNAMED)
    .map((column) => ({ column, scaling: "" }));
}

/** A position is a command twice integrated, and so is the smoother of the two. */
function roughness({ values }: Column): number {
  return compare(differences(values), values).ratio;
}

function firstRows(table: Table): Table {
  const columns = table.columns.map((column) => ({ ...column, values: column.values.subarray(0, MAX_ROWS) }));
  return { ...table, columns, lines: table.lines.slice(0, MAX_ROWS), endsShort: false };
}

function tryChoice(
  table: Table,
  choice: Choice,
  t: Source | undefined,
  dt: number | undefined,
): Match | undefined {
  const sources = { t, s_x: choice.s, alpha_x: choice.alpha, u_x: choice.u };
  const mapping = new Map(Object.entries(sources).filter(([, source]) => source)) as Mapping;
  try {
    const log = tablesToLog([table], { columns: toFlags(table, mapping), dt });
    const response = describeResponses(log).responses.find(({ moves }) => moves);
    return response && { ...choice, response };
  } catch (error) {
    // Columns that cannot be read in these roles are simply not the right ones.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The stated axes with their units guessed, for when no response says better. */
export function statedChoices(stated: Mapping): Choice[] {
  return AXES.flatMap((axis) => {
    const [s, alpha, u] = (["s", "alpha", "u"] as const).map((signal) => stated.get(`${signal}_${axis}`));
    return s && u
      ? [{ s: asPosition(s), alpha: alpha && asAngle(alpha), u: alpha ? u : asTiltCommand(u) }]
      : [];
  });
}

/** A position keeps the axis of its name; without names, the first is x. Each named rate follows its quantity. */
export function toMapping(choices: (Choice & Partial<Match>)[], stated: Mapping): Mapping {
  const axisOf = (signal: Signal, { column }: Source): Axis | undefined =>
    AXES.find((axis) => stated.get(`${signal}_${axis}`)?.column === column);
  const mapping: Mapping = new Map();
  const set = (name: ColumnName, source: Source | undefined): void => {
    if (source) mapping.set(name, source);
  };
  const rateOf = (rate: Signal, signal: Signal, source: Source | undefined): Source | undefined => {
    const axis = source && axisOf(signal, source);
    const found = axis && stated.get(`${rate}_${axis}`);
    return source && found && asRate(found, source);
  };
  set("t", stated.get("t"));
  const inOrder = choices.toSorted((a, b) => a.s.column.position - b.s.column.position);
  for (const [index, { s, alpha, u, response }] of inOrder.entries()) {
    const axis = axisOf("s", s) ?? AXES[index];
    set(`s_${axis}`, s);
    set(`v_${axis}`, rateOf("v", "s", s));
    set(`alpha_${axis}`, alpha);
    set(`omega_${axis}`, rateOf("omega", "alpha", alpha));
    set(`u_${axis}`, response ? scaledByResponse(u, response.gain) : u);
  }
  return mapping;
}
