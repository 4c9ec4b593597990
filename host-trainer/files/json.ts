// Reads JSON within limits, and says in plain words what is wrong with it.
import * as z from "zod";
import { messageOf } from "../errors.js";
import { grouped } from "../logs/table/limits.js";
import { clipped, type Refuse, shown } from "./typed-values.js";

/** How many brackets may be open at once; and in the whole file, how many keys, lists and objects, and how many values. */
const LIMITS = Object.freeze({ depth: 100, parts: 100_000, values: 1_000_000 });

export interface Json {
  value: unknown;
  /** The dotted paths of keys that come twice in one object, of which `value` has only the last. */
  repeated: Set<string>;
}

/** No file of ours has a key deeper than this. */
const WATCHED_DEPTH = 3;
const WORD = /[^ \t\r\n"{}[\]:,]+/y;
const JSON_WORD = /^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?)$/;

function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = 0; at < offset; at++)
    if (text[at] === "\n" || (text[at] === "\r" && text[at + 1] !== "\n")) line++;
  return line;
}

function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== '"' && text[at] !== "\n") at += text[at] === "\\" ? 2 : 1;
  return at;
}

function strayWords(word: string, line: number): string {
  if (/^(\/[/*]|#)/.test(word)) return `line ${line} has a comment, which JSON does not allow`;
  return `line ${line} has ${clipped(word)}, which is neither a number nor text in straight double quotes`;
}

/** Goes over the text without building anything, so that a file past the limits costs no memory. */
function survey(text: string, refuse: Refuse): Set<string> {
  const notJson = (why: string): Error => refuse(`it is not JSON (${why})`);
  const tooMany = (limit: number, what: string): Error =>
    refuse(`it has more than ${grouped(limit)} ${what}, which is the limit`);
  const repeated = new Set<string>();
  const open: { key: string; keys?: Set<string> }[] = [];
  let [parts, values, previous, stringStart, stringEnd] = [0, 1, "", 0, 0];
  for (let at = 0; at < text.length; at++) {
    const mark = text[at];
    if (mark === " " || mark === "\n" || mark === "\r" || mark === "\t") continue;
    if (mark === '"') {
      stringStart = at + 1;
      stringEnd = at = endOfString(text, at);
      if (text[at] !== '"') throw notJson(`a quote on line ${lineAt(text, stringStart)} is not closed`);
    } else if (mark === "{" || mark === "[") {
      parts++;
      if (open.push({ key: "" }) > LIMITS.depth)
        throw refuse(`its brackets are nested more than ${LIMITS.depth} deep, which is the limit`);
    } else if (mark === "}" || mark === "]") {
      if (previous === ",") throw notJson(`a comma too many comes before line ${lineAt(text, at)}'s ${mark}`);
      open.pop();
    } else if (mark === ":") {
      parts++;
      const inner = open.at(-1);
      if (inner && open.length <= WATCHED_DEPTH) {
        inner.key = clipped(text.slice(stringStart, stringEnd));
        inner.keys ??= new Set();
        if (inner.keys.has(inner.key)) repeated.add(open.map(({ key }) => key).join("."));
        inner.keys.add(inner.key);
      }
    } else if (mark === ",") {
      values++;
    } else {
      WORD.lastIndex = at;
      WORD.test(text);
      const word = text.slice(at, WORD.lastIndex);
      if (!JSON_WORD.test(word)) throw notJson(strayWords(word, lineAt(text, at)));
      at += word.length - 1;
    }
    if (parts > LIMITS.parts) throw tooMany(LIMITS.parts, "keys and lists");
    if (values > LIMITS.values) throw tooMany(LIMITS.values, "values");
    previous = mark;
  }
  if (previous === "") throw refuse("it is empty");
  if (open.length > 0) throw notJson("it ends with a bracket still open, so it may have been cut short");
  return repeated;
}

export function parseJson(text: string, refuse: Refuse): Json {
  const repeated = survey(text, refuse);
  try {
    return { value: JSON.parse(text), repeated };
  } catch (error) {
    const words = messageOf(error)
      .replace(/\s+/g, " ")
      .replace(/(?:in JSON )?at position (\d+).*/s, (_, at: string) => `on line ${lineAt(text, Number(at))}`);
    throw refuse(`it is not JSON (${words})`);
  }
}

const KINDS: Partial<Record<string, string>> = {
  number: "a number",
  int: "a whole number",
  string: "text",
  boolean: "true or false",
  array: "a list in [ ]",
  tuple: "a list in [ ]",
};

function issueWords(issue: z.core.$ZodRawIssue): string {
  if (issue.input === undefined) return "is missing";
  const found = `but it is ${shown(issue.input)}`;
  if (issue.code === "invalid_type")
    return `must be ${KINDS[issue.expected] ?? "a group of keys in { }"}, ${found}`;
  if (issue.code === "invalid_value") return `must be one of ${issue.values.join(", ")}, ${found}`;
  return Array.isArray(issue.input) ? "has the wrong length" : `cannot be ${shown(issue.input)}`;
}

/** What `schema` makes of `value`. The first thing that it objects to is refused, by its key. */
export function conform<Output>(schema: z.ZodType<Output>, value: unknown, refuse: Refuse): Output {
  const { data, error } = schema.safeParse(value, { error: issueWords });
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw refuse(`${clipped(z.core.toDotPath(path)) || "it"} ${message}`);
}
