// Why no way was found to read a table.
import { AXES } from "../../shared/gains.js";
import { columnFlag } from "../logs/column-flag.js";
import { rises } from "../logs/meaning/excerpt.js";
import { listed, neverSeen, noCommand } from "../logs/meaning/missing.js";
import { describeTie, type Roles } from "../logs/meaning/roles.js";
import { quantile } from "../logs/statistics.js";
import { type Column, describeColumn, type Table } from "../logs/table/table.js";
import { needsScale } from "./guess-units.js";
import { type Mapping, sourceFor } from "./mapping.js";

/** A column with no more values than this is switched, and no ball's position. */
const FEW_LEVELS = 8;
/** With fewer rows, no response shows. */
const FEWEST_ROWS = 100;

const isSwitched = ({ values }: Column): boolean => new Set(values).size <= FEW_LEVELS;

/** The share of the rows that lie at the very top or bottom of a column's range. */
function shareAtEnds({ values }: Column): number {
  const [low, high] = [quantile(values, 0.002), quantile(values, 0.998)];
  const band = 0.02 * (high - low);
  return values.filter((value) => value < low + band || value > high - band).length / values.length;
}

/** For a table in which no command was seen to move a ball. `excerpt` has the columns of `stated` and `roles`. */
export function explainNoMatch(excerpt: Table, stated: Mapping, roles: Roles): string {
  const positions = AXES.flatMap((axis) => stated.get(`s_${axis}`)?.column ?? []);
  const known = neverSeen(excerpt, positions) ?? noCommand(excerpt, roles, positions);
  if (known) return known;
  const rows = excerpt.lines.length;
  if (rows < FEWEST_ROWS)
    return `${rows} rows are too few to show what moves the ball. Record longer; 48 s is plenty.`;
  const balls =
    positions.length > 0
      ? positions
      : excerpt.columns.filter((column) => !isSwitched(column) && !rises(column));
  if (balls.length === 0)
    return "No column moves as a ball does, so it seems that the ball was never seen. Check the sensor, and record again.";

  const stuck = balls.flatMap((column) => {
    const share = shareAtEnds(column);
    return share > 0.3 && roles.ties(column).length === 0
      ? `${describeColumn(column)} in ${Math.round(100 * share)}% of the rows`
      : [];
  });
  const ties = roles.signals.flatMap((column) =>
    roles
      .ties(column)
      .slice(0, 1)
      .map((tie) => `${describeTie(column, tie)}. `),
  );
  return (
    "No column visibly moves another, as a command moves a ball. " +
    (stuck.length > 0
      ? `Values stay at an end of their range: ${stuck.join(", and ")}. For a position, that is a ball at the rim. ` +
        "Record again with the ball rolling freely and the plate shaken."
      : `${ties.slice(0, 4).join("")}If no column is a ball, or none is its command, record that too. Otherwise record again with the plate shaken.`)
  );
}

/** Asks for the scales that only the rig's builder knows, if a position needs one. A tilt's can be told from the ball. */
export function askForScales({ name }: Table, mapping: Mapping, stated: Mapping): string | undefined {
  const unknown = [...mapping].filter(
    ([signal, { column }]) =>
      /^(s|alpha|u)_/.test(signal) &&
      !(signal.startsWith("u") && mapping.has(signal === "u_x" ? "alpha_x" : "alpha_y")) &&
      needsScale(sourceFor(column, stated)),
  );
  if (!unknown.some(([signal]) => signal.startsWith("s"))) return undefined;
  const columns = unknown.map(([, { column }]) => column);
  const units = [...new Set(columns.map(({ heading }) => `"${heading?.unit?.slice(0, 40) ?? ""}"`))].join(
    " and ",
  );
  const flags = unknown.map(([signal, { column }]) => columnFlag(signal, column.position, "SCALE:ZERO"));
  return (
    `${name} gives ${listed(columns)} in ${units}, whose size on your rig it does not say. Give the scales: ${flags.join(" ")}. ` +
    "SCALE is the metres, or for a tilt the radians, that one such unit stands for, and ZERO the reading in the middle."
  );
}
