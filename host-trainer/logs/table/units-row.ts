import { type Heading, parseHeading } from "../names.js";
import { isRawUnit, parseUnit } from "../units.js";
import { type Delimiter, isNumeric, splitCells } from "./cells.js";

/** Units that are everyday words too, and so prove nothing alone. */
const PLAIN_WORD = /^(a|in)$/i;

/** The headings with their units, if `line`, which is directly below them, is a row of units. */
export function withUnitsRow(headings: Heading[], line: string, delimiter: Delimiter): Heading[] | undefined {
  const cells = splitCells(line.replace(/^\s*#/, ""), delimiter);
  const units = cells.map((cell) => cell.replace(/^[[(]|[\])]$/g, "").replace(/^-$/, ""));
  if (units.length !== headings.length || units.some(isNumeric)) return undefined;
  if (units.filter(parseUnit).length < 2 && !isShapedAsUnits(cells, units, headings)) return undefined;
  return headings.map((heading, i) => ({ ...heading, unit: units[i] || heading.unit }));
}

function isShapedAsUnits(cells: string[], units: string[], above: Heading[]): boolean {
  if (!units.some(Boolean) || !units.every((unit) => /^[^\s=:]{0,12}$/.test(unit))) return false;
  if (cells.every((cell) => /^([[(].*[\])]|-|)$/.test(cell))) return true;
  const stated = units.filter(Boolean);
  const known = stated.filter((unit) => isRawUnit(unit) || (parseUnit(unit) && !PLAIN_WORD.test(unit)));
  // `t,s,u` and `ms,pos,pwm` are headers, though `s`, `ms` and `pwm` are units, and a title may stand above them.
  const names = stated.filter((unit) => parseHeading(unit).meaning);
  if (names.some((name) => !known.includes(name)) || known.length === 0) return false;
  const isBelowNames = above.some(({ meaning, text }) => meaning !== undefined || isNumeric(text));
  return isBelowNames || known.length === stated.length || known.some((unit) => !names.includes(unit));
}
