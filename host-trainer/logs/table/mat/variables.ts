// Decides which arrays of a MAT file are the log, and what their columns are called.
import type { Bytes } from "../../../text/bytes.js";
import { grouped, MAX_COLUMNS, MAX_LINES, MOST_PARAMETERS } from "../limits.js";
import type { MatArray, Path } from "./arrays.js";

/** An array of samples. */
export interface Signal {
  /** Its place among the file's arrays. */
  index: number;
  path: Path;
  rows: number;
  width: number;
  /** Its samples lie side by side, as the columns of a matrix. */
  isTransposed: boolean;
}

export interface Selection {
  signals: Signal[];
  /** One for each column, or none for a lone matrix. */
  names?: string[];
  notes: string[];
}

const EXPORT_OBJECTS =
  "In MATLAB, save plain arrays, such as t = ts.Time; x = ts.Data; save('log.mat', 't', 'x', 'u'), or write a " +
  "table with writetable(T, 'log.csv'). In Simulink, set the save format to Structure With Time";

export function selectSignals(arrays: MatArray[], bytes: Bytes): Selection {
  const unread: string[] = [];
  const all: Signal[] = [];
  for (const [index, array] of arrays.entries()) {
    const { path } = array;
    if (array.kind === "unreadable") unread.push(`${spell(path)} is ${array.what}`);
    if (array.kind !== "numbers") continue;
    const sizes = array.shape.filter((size) => size > 1);
    const [down, across = 1] = sizes;
    const [rows, width] = [Math.max(down, across), Math.min(down, across)];
    if (sizes.length > 2) unread.push(`${spell(path)} is an array of ${sizes.length} dimensions`);
    else all.push({ index, path, rows, width, isTransposed: across > down });
  }
  const rows = Math.max(0, ...all.map((signal) => signal.rows));
  const signals = all.filter((signal) => signal.rows === rows || signal.rows > MOST_PARAMETERS);
  const width = signals.reduce((sum, signal) => sum + signal.width, 0);

  if (unread.length > 0 && (width < 2 || rows <= MOST_PARAMETERS))
    throw bytes.refuse(`${listed(unread)}, which cannot be read. ${EXPORT_OBJECTS}`);
  if (width < 2) {
    const found =
      width === 0 ? "no vector or matrix of numbers" : `only one signal, ${spell(signals[0].path)}`;
    throw bytes.refuse(
      `it holds ${found}. Save the time, the ball's position and the command, such as with save('log.mat', 't', 'x', 'u')`,
    );
  }
  checkSizes(signals, rows, width, bytes);
  return {
    signals,
    names: signals.length > 1 ? nameColumns(signals, arrays) : undefined,
    notes: unread.length > 0 ? [`${listed(unread)}, which cannot be read and is left out.`] : [],
  };
}

function checkSizes(signals: Signal[], rows: number, width: number, bytes: Bytes): void {
  if (rows > MAX_LINES)
    throw bytes.refuse(`it has more than ${grouped(MAX_LINES)} rows, which is the limit. Use a part of it`);
  const oneOfEach = [
    ...new Map(signals.toReversed().map((signal) => [signal.rows, signal])).values(),
  ].reverse();
  if (oneOfEach.length > 1) {
    throw bytes.refuse(
      `its signals differ in length: ${listed(oneOfEach.map((signal) => `${spell(signal.path)} has ${signal.rows} samples`))}. ` +
        "Save only those of one run, cut to one length, such as with save('log.mat', 't', 'x', 'u')",
    );
  }
  if (width > MAX_COLUMNS)
    throw bytes.refuse(
      `it has ${width} columns, and the limit is ${MAX_COLUMNS}. Save only those that are needed`,
    );
}

/** A column is named by its path, without the start that all paths share, and by its number within a matrix. */
function nameColumns(signals: Signal[], arrays: MatArray[]): string[] {
  const texts = new Map(
    arrays.flatMap((array) => (array.kind === "text" ? [[spell(array.path), array.text]] : [])),
  );
  const isShared = (depth: number): boolean =>
    signals.every(
      ({ path }) => typeof path[depth + 1] === "string" && path[depth] === signals[0].path[depth],
    );
  let shared = 0;
  while (isShared(shared)) shared++;

  // Simulink's "structure with time" is NAME.time and NAME.signals(i).values, each with a label beside it.
  const scopes = new Map<Signal, Path>();
  for (const signal of signals) {
    const at = signal.path.lastIndexOf("signals");
    if (at > 0 && signal.path.at(-1) === "values") scopes.set(signal, signal.path.slice(0, at));
  }
  const clocks = new Set([...scopes.values()].map((scope) => spell([...scope, "time"])));
  const clock = signals.find(({ path }) => clocks.has(spell(path)));

  return signals.flatMap((signal) => {
    const { path, width } = signal;
    const scope = scopes.get(signal);
    const label = scope && texts.get(spell([...path.slice(0, -1), "label"]));
    const parts = scope ? [...scope.slice(-1), ...path.slice(scope.length + 1, -1)] : path.slice(shared);
    const name = signal === clock ? "time" : (label ?? parts.join("_"));
    return width === 1 ? [name] : Array.from({ length: width }, (_, i) => `${name}_${i + 1}`);
  });
}

/** As MATLAB writes it: `out.signals(2).values`. */
function spell([name, ...below]: Path): string {
  return `${name}${below.map((step) => (typeof step === "number" ? `(${step})` : `.${step}`)).join("")}`;
}

function listed(items: string[]): string {
  return [...items.slice(0, 4), ...(items.length > 4 ? ["…"] : [])].join(", ");
}
