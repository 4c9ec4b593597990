import type { ColumnFlag } from "../logs/column-flag.js";
import { findColumns } from "../logs/columns.js";
import { COLUMN_NAMES, type ColumnName } from "../logs/names.js";
import type { Column, Table } from "../logs/table/table.js";
import { parseUnit } from "../logs/units.js";

/** A column, and how to bring it to SI units. */
export interface Source {
  column: Column;
  /** The `SCALE` of an entry of `columns`: a factor, or a unit as it is spelled. */
  scale?: number | string;
  zero?: number;
  /** The user named it with a flag. */
  given?: boolean;
  /** What was guessed of its scale and zero, as sentences. */
  guesses?: string[];
  /** The scale was chosen to suit the ball's gain. */
  fromGain?: boolean;
}

/** Whether the user or the header has given the unit. */
export function isSettled({ column, scale }: Source): boolean {
  return scale !== undefined || parseUnit(column.heading?.unit ?? "") !== undefined;
}

/** The size of the factor to SI units that a source has so far. */
export function scaleOf({ column, scale = column.heading?.unit ?? "" }: Source): number {
  return typeof scale === "number" ? Math.abs(scale) : (parseUnit(scale.replace(/^[-+]/, ""))?.scale ?? 1);
}

/** The `[:SCALE[:ZERO]]` of a source's flag. */
export function spellScaling({ scale = "", zero }: Source): string {
  return zero === undefined ? (scale === "" ? "" : `:${scale}`) : `:${scale}:${zero}`;
}

/** A way to read a table. */
export type Mapping = Map<ColumnName, Source>;

/** The source that `mapping` has for a column, or else the column as it is. */
export function sourceFor(column: Column, mapping: Mapping): Source {
  return [...mapping.values()].find((source) => source.column === column) ?? { column };
}

/** The mapping that the header and the user's `columns` give. */
export function statedMapping(table: Table, flags: ColumnFlag[]): Mapping {
  const sourceOf = (name: ColumnName, column: Column): Source => {
    const flag = flags.find((other) => other.name === name);
    return {
      column,
      scale: flag?.unit?.spelling ?? flag?.scale,
      zero: flag?.zero,
      given: flag !== undefined,
    };
  };
  return new Map([...findColumns(table, flags)].map(([name, column]) => [name, sourceOf(name, column)]));
}

/** The entries of `columns` that give `mapping`, less those that the header makes needless. */
export function toFlags({ columns }: Table, mapping: Mapping): string[] {
  const used = new Set([...mapping.values()].map(({ column }) => column));
  return COLUMN_NAMES.flatMap((name) => {
    const source = mapping.get(name);
    const named = columns.filter(({ heading }) => heading?.meaning === name);
    if (!source) return named.some((column) => !used.has(column)) ? [`${name}=none`] : [];
    const [{ column }, scaling] = [source, spellScaling(source)];
    if (scaling === "" && named.length === 1 && named[0] === column) return [];
    const text = column.heading?.text ?? "";
    const isHandy = /^[a-z]\w*$/i.test(text) && text !== "none";
    const isUnique = columns.filter(({ heading }) => heading?.text === text).length === 1;
    return [`${name}=${isHandy && isUnique ? text : column.position}${scaling}`];
  });
}
