import { existsSync, statSync } from "node:fs";
import { MAX_WAYPOINTS } from "../../shared/waypoints.js";
import { action } from "../controls.js";
import { InputError, withCode } from "../errors.js";
import { differences } from "../logs/statistics.js";
import { labelRemover, labelsOf } from "../logs/table/labels.js";
import { grouped } from "../logs/table/limits.js";
import { isContent, splitLines } from "../logs/table/lines.js";
import { type Column, describeColumn, type Table } from "../logs/table/table.js";
import { parseTable } from "../logs/table/text-table.js";
import { type Dimension, parseUnit } from "../logs/units.js";
import { logSign } from "./log-signs.js";
import { withBytes } from "../text/bytes.js";
import { MAX_SMALL_FILE_BYTES, readText, textOf } from "../text/read.js";

/** In s and m, from the plate's centre. */
export interface FileWaypoint {
  t?: number;
  x: number;
  y: number;
}

const FORM = "Each line must be x,y or t,x,y, in m and s unless the header gives units.";
/** More than the longest lap can have, with the least time between its points. */
const MAX_LINES = 100_000;
/** The start of a file shows whether it is a log. */
const GLIMPSE = Object.freeze({ characters: 500_000, lines: 5000 });
/** A table with more rows than this, and not the columns of a path, was hardly written by hand. */
const LONG_TABLE = 100;
/** Two numbers side by side that are small enough to be metres on a plate, and no part of a date or a version. */
const METRES = String.raw`[-−]?(?:[01](?:\.\d+)?|\.\d+)`;
const TWO_COORDINATES = new RegExp(
  String.raw`(?<![\w./-]|\d:)${METRES}[,;\s]+(?:\w[:=] ?)?${METRES}(?![\w.:/-])`,
);

const logCure = (path: string): string =>
  `To learn from it, ${action("train", `${path} --out gains.json`)}, and flash those gains.`;

function refuseLog(table: Table): void {
  const sign = logSign(table);
  if (!sign) return;
  throw new InputError(
    `${table.name} is a log, not a file of waypoints: ${sign}. ${logCure(table.name)} ` +
      "Waypoints have only the columns x,y or t,x,y.",
  );
}

/** Where the text's line of this number starts, not counting empty lines. Nothing, if it has fewer. */
function startOfLine(text: string, number: number): number | undefined {
  let count = 0;
  for (const { index } of text.matchAll(/[^\r\n]+/g)) if (++count === number) return index;
  return undefined;
}

function startOfFile(path: string): string {
  return withBytes(path, "waypoint file", Infinity, (bytes) => {
    let start = "";
    for (const piece of textOf(bytes)()) if ((start += piece).length >= GLIMPSE.characters) break;
    return start;
  });
}

/** A file that is too large for waypoints is most likely a log, and its start shows that. */
function refuseLongLog(text: string, name: string): void {
  let table: Table;
  try {
    table = parseTable(text.slice(0, startOfLine(text, GLIMPSE.lines)), name);
  } catch (error) {
    if (error instanceof InputError) return;
    throw error;
  }
  refuseLog(table);
}

function readTable(path: string): Table {
  if (existsSync(path) && statSync(path).size > MAX_SMALL_FILE_BYTES) refuseLongLog(startOfFile(path), path);
  const text = readText(path, "waypoint file");
  if (startOfLine(text, MAX_LINES + 1) !== undefined) {
    refuseLongLog(text, path);
    throw new InputError(
      `${path} has more than ${grouped(MAX_LINES)} lines, which is the limit for waypoints. ` +
        `Keep fewer: the rig has room for only ${MAX_WAYPOINTS - 1}.`,
    );
  }
  const table = parseEveryRow(text, path);
  refuseLog(table);
  refuseBadStart(text, table);
  return table;
}

/** A table's reader makes the first line of `x:0.1,y:0` its header. A log can spare that row, and a path cannot. */
function parseEveryRow(text: string, name: string): Table {
  const lines = [...splitLines([text])].flat();
  const labels = labelsOf(lines.filter(isContent));
  if (labels === undefined) return parseTable(text, name);
  const removeLabels = labelRemover(labels);
  const first = lines.findIndex((line) => removeLabels(line) !== line);
  const table = parseTable(lines.toSpliced(first, 0, lines[first]).join("\n"), name);
  const inFile = (line: number): number => (line > first + 1 ? line - 1 : line);
  const skipped = table.skipped.map((kind) => ({ ...kind, lines: kind.lines.map(inFile) }));
  return { ...table, lines: table.lines.map(inFile), skipped };
}

/** A log may begin with anything. Above waypoints, a line that is more like a point than a title is a mistyped point. */
function refuseBadStart(text: string, { name, columns, lines, skipped }: Table): void {
  if (skipped.length > 0) return;
  const isBare = (line: string): boolean => !columns[0].heading && /\d/.test(line) && !/\p{L}{3}/u.test(line);
  const above = [...splitLines([text])].flat().slice(0, lines[0] - 1);
  const bad = above.findIndex((line) => isContent(line) && (isBare(line) || TWO_COORDINATES.test(line)));
  if (bad >= 0)
    throw new InputError(
      `${name}: line ${bad + 1} is no waypoint. ${FORM} If it is a title, start it with #.`,
    );
}

/** Reads a CSV of `x,y` or `t,x,y`. Unlike a log, it may have no bad row: leaving one out would change the path. */
export function readWaypointsFile(path: string): FileWaypoint[] {
  return withCode("bad-waypoints", () => toWaypoints(readTable(path)));
}

function toWaypoints(table: Table): FileWaypoint[] {
  const { t, x, y } = findColumns(table);
  const skipped = table.skipped.at(0);
  if (skipped)
    throw new InputError(
      `${table.name}: line ${skipped.lines[0]}, ${skipped.reason}, is no waypoint. ${FORM}`,
    );
  const times = t && toSi(table, t, "time");
  const [xs, ys] = [x, y].map((column) => toSi(table, column, "length"));
  return xs.map((_, row) => ({ ...(times && { t: times[row] }), x: xs[row], y: ys[row] }));
}

function findColumns({ name, columns, lines }: Table): { t?: Column; x: Column; y: Column } {
  const named = ["t", "s_x", "s_y"].map((meaning) =>
    columns.filter(({ heading }) => heading?.meaning === meaning),
  );
  const twice = named.find((found) => found.length > 1);
  if (twice)
    throw new InputError(`${name}: ${twice.map(describeColumn).join(" and ")} mean the same. Remove one.`);
  const [t, x, y] = named.map((found) => found.at(0));
  if (x && y) {
    const unknown = columns.find((column) => column !== x && column !== y && mayBeTime(column));
    if (t || !unknown) return { t, x, y };
    throw new InputError(`${name}: ${describeColumn(unknown)} may be the time. Name it t, or remove it.`);
  }
  const ifLog = lines.length > LONG_TABLE ? ` Is it a log? ${logCure(name)}` : "";
  if (columns[0].heading) {
    throw new InputError(
      `${name}: its header does not name the columns x and y. Name them x,y or t,x,y.${ifLog}`,
    );
  }
  if (columns.length === 2) return { x: columns[0], y: columns[1] };
  if (columns.length === 3) return { t: columns[0], x: columns[1], y: columns[2] };
  throw new InputError(
    `${name} has no header, and neither two nor three columns of numbers. ${FORM}${ifLog}`,
  );
}

/** It rises, and not as a row number does. */
function mayBeTime(column: Column): boolean {
  const steps = differences(column.values);
  return steps.every((step) => step > 0) && steps.some((step) => step !== 1);
}

function toSi({ name, lines }: Table, column: Column, dimension: Dimension): number[] {
  const stated = column.heading?.unit;
  const unit = stated === undefined ? { dimension, scale: 1 } : parseUnit(stated);
  if (unit?.dimension !== dimension) {
    throw new InputError(
      `${name}: ${describeColumn(column)} has no known unit of ${dimension}. Use s, ms, m, cm or mm.`,
    );
  }
  const bad = column.values.findIndex(Number.isNaN);
  if (bad >= 0)
    throw new InputError(`${name}: line ${lines[bad]} has no number in ${describeColumn(column)}. ${FORM}`);
  return Array.from(column.values, (value) => value * unit.scale);
}
