// Why a table has no ball and command to read.
import { otherAxis } from "../../axes.js";
import { action, ifOffered } from "../../controls.js";
import type { ColumnName } from "../names.js";
import { type Column, describeColumn, type Table } from "../table/table.js";
import { rises } from "./excerpt.js";
import { hints } from "./hints.js";
import { describeTie, isBinary, multipleOf, type Roles } from "./roles.js";

/** Fewer rows say nothing about their columns. */
const FEWEST_ROWS = 10;

export const CHECK_SENSOR =
  "Check that the camera sees the ball, or that the panel feels it, and record again.";
const RECORD_COMMAND =
  "Record the command (the tilt or the motor current) together with the ball's position.";

export const listed = (columns: readonly Column[]): string => columns.map(describeColumn).join(" and ");

/** Says that the ball was never seen, if the `positions` never change, or with none known, a flag says so. */
export function neverSeen({ name, columns, lines }: Table, positions: readonly Column[]): string | undefined {
  if (lines.length <= FEWEST_ROWS) return undefined;
  const isConstant = ({ least, most }: Column): boolean => !(least < most);
  const flag = columns.find(
    (column) =>
      isConstant(column) &&
      (hints(column, "lost") ? column.least === 1 : hints(column, "seen") && column.least === 0),
  );
  const still =
    positions.length > 0
      ? positions
      : flag
        ? columns.filter((column) => column !== flag && isConstant(column))
        : [];
  if (still.length === 0 || !still.every(isConstant)) return undefined;
  const signs = [
    `${listed(still)} never change${still.length === 1 ? "s" : ""}`,
    ...(flag ? [`${describeColumn(flag)} is ${flag.least} in every row`] : []),
  ];
  return `${name}: the ball was never seen${flag ? "" : ", or never moved"}: ${signs.join(", and ")}. ${CHECK_SENSOR}`;
}

/** Says that there is no command column, if every signal is the ball's position or was worked out from it. */
export function noCommand(
  { name, columns, lines }: Table,
  roles: Roles,
  positions: readonly Column[],
): string | undefined {
  const { signals } = roles;
  const originals = signals.filter((column) => roles.ties(column).length === 0);
  const balls = positions.length > 0 ? positions : originals;
  const areBalls =
    positions.length > 0 ||
    originals.length === 1 ||
    (originals.length === 2 && originals.every((ball) => roles.hasSetpoint(ball)));
  if (lines.length <= FEWEST_ROWS || !areBalls) return undefined;
  const others = signals.filter((column) => !balls.includes(column));
  const ties = others.map((column) => balls.map((ball) => roles.tie(column, ball)).find(Boolean));
  // A plate's angle is a copy of its command, and a P controller's command is one of its ball.
  const hasTilt = ties.some(
    (tie, i) => tie?.kind === "copy" && [tie.of, others[i]].some((column) => hints(column, "tilt")),
  );
  if (hasTilt || ties.some((tie) => !tie || tie.kind === "like a rate")) return undefined;
  const clauses = others.flatMap((column, i) => (ties[i] ? describeTie(column, ties[i]) : []));
  const idle = columns.filter(
    (column) => !signals.includes(column) && !balls.includes(column) && !rises(column) && !isBinary(column),
  );
  return (
    `${name} has no command column: besides time, it holds only ${listed(balls)}` +
    `${clauses.length > 0 ? `, and ${clauses.join(", and ")}` : ""}. ` +
    (idle.length > 0
      ? `If ${listed(idle.slice(0, 2))} should be the command, it hardly ever changes. `
      : "") +
    RECORD_COMMAND
  );
}

/** Says why a column is not what it is read as, and what to do, if the other columns show that. */
export function doubtRoles(
  roles: Roles,
  read: ReadonlyMap<ColumnName, Column>,
  axis: "x" | "y",
): string | undefined {
  const [s, u] = [read.get(`s_${axis}`), read.get(`u_${axis}`)];
  if (!s || !u) return undefined;
  const feedback = "If it is the command, it is pure feedback: record again with random steps added to it.";
  if (multipleOf(u, [s]))
    return `${describeColumn(u)} is only a multiple of the ball's ${describeColumn(s)}. ${feedback}`;
  const inspect = ifOffered(` ${action("inspect")} to work out the columns.`);
  const across = read.get(`s_${otherAxis(axis)}`);
  const asBall = roles
    .ties(s)
    .find(({ kind, of }) => kind === "setpoint" || (kind === "rate" && of === across));
  if (asBall) return `${describeTie(s, asBall)}, and not a ball's position.${inspect}`;
  const asCommand = roles.tie(u, s);
  if (!asCommand || ["copy", "term", "like a rate"].includes(asCommand.kind)) return undefined;
  return `${describeTie(u, asCommand)}, and not a command.${inspect}${asCommand.kind === "setpoint" ? "" : ` ${feedback}`}`;
}
