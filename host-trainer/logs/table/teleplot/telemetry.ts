import { LARGEST } from "../cells.js";

/** What one line says: `>name:stamp:value;stamp:value§unit|flags`, of which a name and a value are needed. */
export interface Telemetry {
  /** It starts with `>`, as it must on a serial port. */
  marked: boolean;
  name: string;
  unit?: string;
  /** With the flag `xy`, a point has two values. Text and 3D shapes have no points. */
  points: Point[];
}

export interface Point {
  /** ms, or NaN. */
  stamp: number;
  /** NaN where the firmware printed that it had no number. */
  values: number[];
}

const LINE = /^\s*(>?)([^:|>§\0]{1,100}):([^|§]*)(?:§([^|]*))?(?:\|([a-z, ]*))?$/i;
const NUMBER = /^\s*[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?\s*$/i;
const NO_NUMBER = /^\s*[-+]?(?:nan|inf|infinity|ovf)\s*$/i;

/** With no `>` to vouch for it, a name must look like one. */
const BARE_NAME = /^[\p{L}_][\p{L}\p{N}_./()[\] -]*(,\p{L}\w*)?$/u;

/** Whether the line is for Teleplot's console or its 3D view. */
export function isAside(line: string): boolean {
  return /^\s*(?:>\d*:|>?3D\|)/.test(line);
}

/** Nothing, if the line is not telemetry. */
export function parseTelemetry(line: string): Telemetry | undefined {
  const match = LINE.exec(line);
  if (!match || isAside(line)) return undefined;
  const marked = match[1] === ">";
  if (!marked && !BARE_NAME.test(match[2])) return undefined;
  // What follows a comma names the chart.
  const comma = match[2].indexOf(",");
  const name = (comma < 0 ? match[2] : match[2].slice(0, comma)).trim();
  const flags = match.at(5) ?? "";
  const points = /\bt\b/.test(flags) ? [] : parsePoints(match[3], flags.includes("xy") ? 2 : 1);
  return points && { marked, name, unit: match.at(4)?.trim() || undefined, points };
}

function parsePoints(text: string, size: number): Point[] | undefined {
  const points: Point[] = [];
  for (const part of text.includes(";") ? text.replace(/;\s*$/, "").split(";") : [text]) {
    const fields = part.split(":");
    if (fields.length !== size && fields.length !== size + 1) return undefined;
    const values: number[] = [];
    for (const field of fields) {
      if (!NUMBER.test(field) && !NO_NUMBER.test(field)) return undefined;
      const value = Number(field);
      values.push(Math.abs(value) < LARGEST ? value : NaN);
    }
    // The stamp comes before a single value, and after a pair.
    const stamp = fields.length === size ? NaN : size === 1 ? values.shift() : values.pop();
    points.push({ stamp: stamp ?? NaN, values });
  }
  return points;
}
