import { parseColumnFlags } from "../logs/column-flag.js";
import { findColumns } from "../logs/columns.js";
import { COLUMN_NAMES, type ColumnName } from "../logs/names.js";
import type { Column, Table } from "../logs/table/table.js";
import { parseUnit } from "../logs/units.js";

/** A column, and how to bring it to SI units. */
export interface Source {
  column: Column;
  /** The `:SCALE[:ZERO]` of a `--column` flag, or nothing. */
  scaling: string;
  /** The user named it with a flag. */
  given?: boolean;
  /** Says so, if the scaling is a guess: one line for each. */
  guess?: string;
  /** The scale was chosen to suit the ball's gain. */
  fromGain?: boolean;
}

/** Whether the user or the header has given the unit. */
export function isSettled({ column, scaling }: Source): boolean {
  return /^:[^:]/.test(scaling) || parseUnit(column.heading?.unit ?? "") !== undefined;
}

/** A way to read a table. */
export type Mapping = Map<ColumnName, Source>;

/** The mapping that the header and the user's `--column` flags give. */
export function statedMapping(table: Table, flags: readonly string[]): Mapping {
  const parsed = parseColumnFlags(flags);
  const sourceOf = (name: ColumnName, column: Column): Source => {
    const flag = flags.find((_, i) => parsed[i].name === name);
    return { column, scaling: /:.*/.exec(flag ?? "")?.[0] ?? "", given: flag !== undefined };
  };
  return new Map([...findColumns(table, parsed)].map(([name, column]) => [name, sourceOf(name, column)]));
}

/** The `--column` flags that give `mapping`, less those that the header makes needless. */
export function toFlags({ columns }: Table, mapping: Mapping): string[] {
  const used = new Set([...mapping.values()].map(({ column }) => column));
  return COLUMN_NAMES.flatMap((name) => {
    const source = mapping.get(name);
    const named = columns.filter(({ heading }) => heading?.meaning === name);
    if (!source) return named.some((column) => !used.has(column)) ? [`${name}=none`] : [];
    const { column, scaling } = source;
    if (scaling === "" && named.length === 1 && named[0] === column) return [];
    const text = column.heading?.text ?? "";
    const isHandy = /^[a-z]\w*$/i.test(text) && text !== "none";
    const isUnique = columns.filter(({ heading }) => heading?.text === text).length === 1;
    return [`${name}=${isHandy && isUnique ? text : column.position}${scaling}`];
  });
}
