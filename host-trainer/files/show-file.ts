// Reads a show file, and the drawings beside it that it names.
import { dirname, isAbsolute, join } from "node:path";
import type { Point } from "../../shared/corner-map.js";
import { PERCENTS } from "../../shared/protocol.js";
import { EXTENT_UNIT, type PathStep, type RestStep, SHOW_LIMITS } from "../../shared/show.js";
import { action } from "../controls.js";
import { InputError } from "../errors.js";
import { readText } from "../text/read.js";
import { type DrawingSource, fileSource, textSource } from "./drawing-source.js";
import { namesDrawingFile } from "./file-kinds.js";
import { SHOW_FORMAT } from "./show-format.js";
import { parseShowYaml } from "./show-yaml.js";
import { resembled } from "./spelling.js";
import { clipped, type Refuse, shown, unquoted } from "./typed-values.js";

/** A step whose path may be a drawing that has yet to be made. */
export type WantedStep = RestStep | (Omit<PathStep, "path"> & { path: string | DrawingSource });

export interface ShowFile {
  /** Missing if the file has only drawings. */
  steps?: WantedStep[];
  drawings: DrawingSource[];
  /** In a backup: the ID of the show that was saved. */
  id?: string;
}

type Mapping = Map<unknown, unknown>;

const KINDS = ["path", "text", "rest"];
const WHOLE_NUMBERS = Object.freeze({
  size: { ...PERCENTS, unit: "percent", suffix: /\s*%$/ },
  speed: { ...PERCENTS, unit: "percent", suffix: /\s*%$/ },
  laps: { least: 1, most: SHOW_LIMITS.laps, unit: "laps", suffix: /\s*laps?$/ },
  rest: { least: 1, most: SHOW_LIMITS.restSeconds, unit: "seconds", suffix: /\s*(s|sec|seconds?)$/ },
});
/** What a blob has room for, in s and in mm. */
const INTERVALS = Object.freeze({ least: 0.001, most: 60 });
const FURTHEST = 3000;

/** One of a step's numbers, as it was typed. */
export function stepNumber(key: keyof typeof WHOLE_NUMBERS, typed: unknown, refuse: Refuse): number {
  const { least, most, unit, suffix } = WHOLE_NUMBERS[key];
  const value = unquoted(typeof typed === "string" ? clipped(typed).trim().replace(suffix, "") : typed);
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  throw refuse(`${key} must be a whole number from ${least} to ${most} (${unit}), but it is ${shown(typed)}`);
}

/** The rest that a word such as `rest:30` stands for, if it is one. */
export function restIn(word: string, refuse: Refuse): RestStep | undefined {
  const seconds = /^rest:(.*)$/.exec(word)?.[1];
  return seconds === undefined ? undefined : { rest: stepNumber("rest", seconds, refuse) };
}

function checkKeys(mapping: Mapping, known: readonly string[], refuse: Refuse): void {
  for (const key of mapping.keys()) {
    const word = typeof key === "string" ? key : shown(key);
    if (known.includes(word)) continue;
    const near = resembled(word, known);
    throw refuse(
      `${clipped(word)} is not a key here. The keys are ${known.join(", ")}${near ? `. It looks like a slip for ${near}` : ""}`,
    );
  }
}

function listAt(mapping: Mapping, key: string, example: string, refuse: Refuse): unknown[] {
  const value = mapping.get(key);
  if (Array.isArray(value)) return value;
  throw refuse(
    `${key} must be a list, but it is ${shown(value)}. Start each entry on a line of its own, as in \`- ${example}\``,
  );
}

function textAt(mapping: Mapping, key: string, refuse: Refuse): string {
  const value = mapping.get(key);
  if (typeof value === "string" && value.trim() !== "") return value;
  throw refuse(`${key} must be some text, but it is ${shown(value)}. Write it in quotes after \`${key}:\``);
}

function pointOf(typed: unknown, what: string, refuse: Refuse): Point {
  const numbers = Array.isArray(typed) ? typed.map(unquoted) : [];
  const [x, y] = numbers;
  if (numbers.length === 2 && typeof x === "number" && typeof y === "number" && Math.hypot(x, y) <= FURTHEST)
    return [x / 1000, y / 1000];
  throw refuse(`${what} must be x and y in mm, up to ${FURTHEST} from the middle, such as [40, -12.5]`);
}

function extentIn(entry: Mapping, points: readonly Point[], refuse: Refuse): Point | undefined {
  if (!entry.has("extent")) return undefined;
  const extent = pointOf(entry.get("extent"), "extent", refuse);
  // The rig keeps a drawing on its plate by the extent alone.
  const [halfX, halfY] = extent.map((half) => half + EXTENT_UNIT);
  const outside = points.findIndex(([x, y]) => !(Math.hypot(x / halfX, y / halfY) <= 1));
  if (outside < 0 && Math.min(...extent) >= 0) return extent;
  throw refuse(`its extent does not hold point ${Math.max(0, outside) + 1}. Remove the line with the extent`);
}

function drawingIn(entry: unknown, pointRuns: Map<unknown, Point[]>, refuse: Refuse): DrawingSource {
  if (!(entry instanceof Map)) throw refuse(`it must have a name and points, but it is ${shown(entry)}`);
  checkKeys(entry, ["name", "points", "interval", "extent"], refuse);
  const name = textAt(entry, "name", refuse);
  const points = listAt(entry, "points", "[40, -12.5]", refuse)
    .flatMap((typed): unknown[] => pointRuns.get(typed) ?? [typed])
    .map((typed, i) => pointOf(typed, `point ${i + 1}`, refuse));
  if (points.length === 0) throw refuse("it has no points. Give some, as in `- [40, -12.5]`");
  const names = { name, origin: `The drawing ${shown(name)}` };
  if (!entry.has("interval")) {
    if (entry.has("extent"))
      throw refuse("it has an extent but no interval. Remove the line with the extent");
    return { ...names, points: points.map(([x, y]) => ({ x, y })) };
  }
  const interval = unquoted(entry.get("interval"));
  if (typeof interval !== "number" || !(interval >= INTERVALS.least && interval <= INTERVALS.most)) {
    throw refuse(
      `interval must be from ${INTERVALS.least} to ${INTERVALS.most} s, but it is ${shown(interval)}. ` +
        "Without it, ballplate times the drawing",
    );
  }
  return { ...names, timed: { interval, points, extent: extentIn(entry, points, refuse) } };
}

function stepIn(
  entry: unknown,
  pathOf: (word: string) => string | DrawingSource,
  refuse: Refuse,
): WantedStep {
  if (typeof entry === "string" || typeof entry === "number")
    return restIn(String(entry), refuse) ?? stepIn(new Map([["path", String(entry)]]), pathOf, refuse);
  if (!(entry instanceof Map))
    throw refuse(`it is ${shown(entry)}. Give a path, a text or a rest, as in \`- circle\``);
  checkKeys(entry, [...KINDS, "size", "speed", "laps"], refuse);
  const kinds = KINDS.filter((key) => entry.has(key));
  if (kinds.length === 0)
    throw refuse("it has no path, text or rest. A size, speed or laps goes below its path, with no dash");
  if (kinds.length > 1) throw refuse(`it has both ${kinds[0]} and ${kinds[1]}. Start each step with a dash`);
  if (entry.has("rest")) {
    if (entry.size > 1) throw refuse("a rest has no size, speed or laps. Remove them");
    return { rest: stepNumber("rest", entry.get("rest"), refuse) };
  }
  const number = (key: "size" | "speed" | "laps", usual: number): number =>
    entry.has(key) ? stepNumber(key, entry.get(key), refuse) : usual;
  const word = textAt(entry, kinds[0], refuse);
  return {
    path: entry.has("text") ? textSource(word) : pathOf(word),
    size: number("size", 100),
    speed: number("speed", 100),
    laps: number("laps", 1),
  };
}

function checkFormat(tree: Mapping, refuse: Refuse): void {
  const format = tree.has("format") ? unquoted(tree.get("format")) : SHOW_FORMAT;
  if (typeof format === "number" && format > SHOW_FORMAT)
    throw refuse(
      `it has format ${format}, and this version reads only format ${SHOW_FORMAT}. Update ballplate`,
    );
  if (format !== SHOW_FORMAT) throw refuse(`format must be ${SHOW_FORMAT}, but it is ${shown(format)}`);
}

export function readShowFile(path: string): ShowFile {
  const refuse = (reason: string): InputError =>
    new InputError(`Cannot use the show file ${path}: ${reason}.`, {
      code: "bad-show",
      details: { file: path },
    });
  const { tree, pointRuns } = parseShowYaml(readText(path, "show file"), (reason) =>
    // Those are the words for a rig file.
    refuse(
      reason
        .replace(
          `, or ${action("init")}`,
          ", and that each point has a line of its own, as in `- [40, -12.5]`",
        )
        .replace(/Write each setting as .*/, "Check its indent, and put a text with a colon in quotes"),
    ),
  );
  if (!(tree instanceof Map) || tree.size === 0)
    throw refuse("it must have a line `show:`, with the steps below that");
  checkFormat(tree, refuse);
  checkKeys(tree, ["format", "show", "drawings", "id"], refuse);

  const entries = (key: string, example: string, most: number): unknown[] | undefined => {
    const list = tree.has(key) ? listAt(tree, key, example, refuse) : undefined;
    if (!list || list.length <= most) return list;
    throw refuse(`${key} has ${list.length} entries, and the rig has room for ${most}. Leave some out`);
  };
  const drawings = (entries("drawings", "name: star", SHOW_LIMITS.drawings) ?? []).map((entry, i) =>
    drawingIn(entry, pointRuns, (reason) => refuse(`in drawing ${i + 1}, ${reason}`)),
  );
  const pathOf = (word: string): string | DrawingSource =>
    drawings.find(({ name }) => name === word) ??
    (namesDrawingFile(word) ? fileSource(isAbsolute(word) ? word : join(dirname(path), word)) : word);
  const steps = entries("show", "circle", SHOW_LIMITS.steps)?.map((entry, i) =>
    stepIn(entry, pathOf, (reason) => refuse(`in step ${i + 1}, ${reason}`)),
  );
  return { steps, drawings, id: tree.has("id") ? String(tree.get("id")) : undefined };
}
