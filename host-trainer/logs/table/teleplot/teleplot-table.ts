import { InputError } from "../../../errors.js";
import { type Heading, parseHeading } from "../../names.js";
import { fillByColumn, noteSkipped, put } from "../filling.js";
import { grouped, MAX_COLUMNS, MAX_LINES } from "../limits.js";
import { isComment, TOO_LONG, TOO_LONG_REASON } from "../lines.js";
import { Metadata } from "../metadata.js";
import type { Survey } from "../survey.js";
import type { ChooseColumns, Column, SkippedLines, Table } from "../table.js";
import type { TeleplotStyle } from "./detect.js";
import { findRows } from "./rows.js";
import { Series } from "./series.js";
import { isAside, parseTelemetry } from "./telemetry.js";

/** A name with fewer points than this is a passing remark or line noise, if another has `MANY_POINTS`. */
const FEW_POINTS = 3;
const MANY_POINTS = 100;

/** Room for the names that line noise makes up, besides the real ones. */
const MOST_NAMES = 10 * MAX_COLUMNS;

/** A variable that is sent this rarely is a setting, and holds until it is sent again. */
const SETTING_GAP_ROWS = 10;

/** Reads Teleplot lines into a column for each variable, after one for the time if there are stamps. */
export function readTeleplot(
  survey: Survey,
  style: TeleplotStyle,
  name: string,
  choose?: ChooseColumns,
): Table {
  if (survey.sample.some((line) => line.includes(";"))) countPoints(survey, name);
  const { found, skipped, metadata, damaged } = collect(survey, style, name);
  const isLong = found.some(({ length }) => length >= MANY_POINTS);
  const all = found.filter(({ length }) => !isLong || length >= FEW_POINTS);
  if (all.length >= MAX_COLUMNS) throw tooManyVariables(name);
  if (all.length === 0) throw new InputError(`${name} has no whole Teleplot line. Record for longer.`);
  const { lines, time, places } = findRows(all);
  const headings = [...(time ? [parseHeading("t [ms]")] : []), ...all.map(headingOf)];
  const fill = (columns: Column[]): void => {
    time?.forEach((stamp, row) => put(columns[0], row, stamp));
    for (const [i, series] of all.entries())
      fillColumn(columns[time ? i + 1 : i], series, places[i], lines.length);
  };
  const afterDamage = new Uint8Array(lines.length);
  for (let row = 0, line = 0; row < lines.length; row++)
    for (; line < lines[row]; line++) afterDamage[row] |= damaged[line];
  const rest = { name, lines, skipped, afterDamage, endsShort: false, ...metadata.result() };
  return fillByColumn(rest, headings, fill, choose);
}

/** Where lines hold several points, this refuses too many of them before any is kept. */
function countPoints(survey: Survey, name: string): void {
  let count = 0;
  survey.eachLine((line) => {
    if (/^[^:]+:[-+.\de]+:[-+.\de:]+;/i.test(line)) count += line.split(";").length;
    if (count > MAX_LINES) throw tooManyPoints(name);
  });
}

interface Collected {
  found: Series[];
  skipped: SkippedLines[];
  metadata: Metadata;
  /** 1 at the number of each skipped line. */
  damaged: Uint8Array;
}

function collect(survey: Survey, { marked }: TeleplotStyle, name: string): Collected {
  const byName = new Map<string, Series>();
  const skipped: SkippedLines[] = [];
  const damaged = new Uint8Array(survey.lineCount + 1);
  const metadata = new Metadata(",");
  const skip = (reason: string, line: number): void => {
    noteSkipped(skipped, reason, line);
    damaged[line] = 1;
  };
  const seriesOf = (variable: string): Series => {
    let series = byName.get(variable);
    if (!series) byName.set(variable, (series = new Series(variable)));
    if (byName.size > MOST_NAMES) throw tooManyVariables(name);
    return series;
  };
  let [count, variables] = [0, 0];
  const end: string[] = [];
  survey.eachLine((line, index) => {
    const telemetry = parseTelemetry(line);
    if (!telemetry || (marked && !telemetry.marked)) {
      if (isComment(line)) metadata.take(line, index + 1);
      else if (line === TOO_LONG) skip(TOO_LONG_REASON, index + 1);
      else if (line.includes("\0")) skip("with NUL bytes", index + 1);
      else if (/^\s*>/.test(line) && !isAside(line)) skip("with no readable Teleplot value", index + 1);
    } else if (index === survey.lineCount - 1 && isCutShort(line, end)) {
      skip("cut short at the end of the file", index + 1);
    } else {
      if ((count += telemetry.points.length) > MAX_LINES) throw tooManyPoints(name);
      for (const { stamp, values } of telemetry.points) {
        for (let i = 0; i < values.length; i++) {
          const series = seriesOf(values.length === 1 ? telemetry.name : `${telemetry.name}_${"xy"[i]}`);
          series.unit ??= telemetry.unit;
          series.add(stamp, values[i], index + 1);
          if (series.length === FEW_POINTS && ++variables >= MAX_COLUMNS) throw tooManyVariables(name);
        }
      }
      if (index >= survey.lineCount - MAX_COLUMNS) end.push(line);
    }
  });
  return { found: [...byName.values()], skipped, metadata, damaged };
}

/** Whether a line with no line end has less in it than each of the lines `above` for the same variable. */
function isCutShort(line: string, above: string[]): boolean {
  const start = line.slice(0, line.indexOf(":") + 1);
  const alike = above.filter((other) => other.startsWith(start));
  const fields = (text: string): number => text.split(":").length;
  const lengthOfEnd = (text: string): number => text.slice(text.lastIndexOf(":")).replace("-", "").length;
  const isLonger = (other: string): boolean =>
    fields(other) > fields(line) || lengthOfEnd(other) > lengthOfEnd(line);
  return alike.length > 0 && alike.every(isLonger);
}

function headingOf({ name, unit }: Series): Heading {
  const heading = parseHeading(name);
  return { ...heading, unit: unit ?? heading.unit };
}

/**
 * A variable holds its value across as many rows as it usually skips. A longer gap is a lost line or a lost ball, and
 * stays empty.
 */
function fillColumn(column: Column, { values }: Series, places: Int32Array, rows: number): void {
  const placed = places.filter((row) => row >= 0);
  const gaps = placed
    .subarray(1)
    .map((row, k) => row - placed[k])
    .sort();
  const usual = gaps.at(gaps.length >> 1) ?? Infinity;
  const longest = usual >= SETTING_GAP_ROWS ? Infinity : 1.5 * gaps[Math.floor(0.9 * (gaps.length - 1))];
  let [row, held, since] = [0, NaN, 0];
  const holdUntil = (end: number): void => {
    const holds = end - since <= longest ? Infinity : usual;
    for (; row < end; row++) put(column, row, row - since < holds ? held : NaN);
  };
  for (const [k, place] of places.entries()) {
    if (place < row) continue;
    holdUntil(place);
    [held, since] = [values[k], place];
    put(column, row++, held);
  }
  holdUntil(rows);
}

function tooManyVariables(name: string): InputError {
  return new InputError(
    `${name} has more than ${MAX_COLUMNS - 1} Teleplot variables, which is the limit. Send only those that are needed.`,
  );
}

function tooManyPoints(name: string): InputError {
  return new InputError(
    `${name} has more than ${grouped(MAX_LINES)} Teleplot points, which is the limit. Use a part of it.`,
  );
}
