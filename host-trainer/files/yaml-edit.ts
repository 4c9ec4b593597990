// Changes one value of a YAML text in place. All else stays as it was typed: comments, spacing and order.
import { isMap, isNode, isScalar, type Pair, parseDocument, type YAMLMap } from "yaml";
import { plain } from "./yaml.js";

/** The text as `parseYaml` takes it, with each character at its own offset. */
function readable(text: string): string {
  return text.replace(/^```/gm, "#  ").replace(/[^\0-\x7f]/gu, (odd) => plain(odd).padEnd(odd.length));
}

function rootOf(text: string): YAMLMap | undefined {
  const { contents } = parseDocument(readable(text), { logLevel: "silent", uniqueKeys: false });
  return isMap(contents) ? contents : undefined;
}

function* pairsIn(map: YAMLMap | undefined, prefix = ""): Generator<[string, Pair]> {
  for (const pair of map?.items ?? []) {
    const key = prefix + (isScalar(pair.key) ? String(pair.key.value) : "");
    yield [key, pair];
    if (isMap(pair.value)) yield* pairsIn(pair.value, `${key}.`);
  }
}

const rangeOf = (node: unknown): readonly number[] => (isNode(node) && node.range) || [0, 0];
const columnOf = (text: string, at: number): number => at - text.slice(0, at).lastIndexOf("\n") - 1;
const splice = (text: string, from: number, to: number, part: string): string =>
  text.slice(0, from) + part + text.slice(to);

/** Where a pair's last value ends, before any comment. */
function endOf({ key, value }: Pair): number {
  const last = isMap(value) && !value.flow ? value.items.at(-1) : undefined;
  return last ? endOf(last) : Math.max(rangeOf(key)[1], rangeOf(value)[1]);
}

function replaceValue(text: string, pair: Pair, value: string): string {
  const [from, to] = rangeOf(pair.value);
  if (from < to) return splice(text, from, to, value + (text[to - 1] === "\n" ? "\n" : ""));
  const keyEnd = rangeOf(pair.key)[1];
  const colon = /^ *:/.exec(readable(text).slice(keyEnd))?.[0] ?? "";
  return splice(text, keyEnd, keyEnd + colon.length, `: ${value}`);
}

function insertLines(text: string, after: Pair, indent: number, lines: string[]): string {
  const end = endOf(after);
  const at = end + text.slice(end).search(/\n|$/);
  return splice(text, at, at, lines.map((line) => `\n${line && " ".repeat(indent)}${line}`).join(""));
}

/** The number of the line that holds a dotted key, from 1. */
export function lineOfKey(text: string, key: string): number | undefined {
  const pair = new Map(pairsIn(rootOf(text))).get(key);
  return pair && text.slice(0, rangeOf(pair.key)[0]).split("\n").length;
}

/** What goes with a value whose key has to be added: a comment above it, and one beside it. */
export interface Comments {
  above?: string;
  beside?: string;
}

/** `text` must be a mapping, with `\n` line ends. A `key` that it lacks must be `section.name`. */
export function setYamlValue(
  text: string,
  key: string,
  value: string,
  { above, beside }: Comments = {},
): string {
  const root = rootOf(text);
  const pairs = [...pairsIn(root)];
  const found = pairs.filter(([name]) => name === key);
  if (found.length > 0)
    return found.reduceRight((edited, [, pair]) => replaceValue(edited, pair, value), text);

  const [section, name] = key.split(".");
  const holder = new Map(pairs).get(section);
  const inBraces = (map: YAMLMap, entry: string): string =>
    splice(text, rangeOf(map)[0] + 1, rangeOf(map)[0] + 1, ` ${entry}${map.items.length > 0 ? "," : " "}`);
  const indentOf = (pair: Pair): number => columnOf(text, rangeOf(pair.key)[0]);
  const lines = [...(above ? [`# ${above}`] : []), `${name}: ${value}${beside ? ` # ${beside}` : ""}`];
  if (isMap(holder?.value)) {
    const map = holder.value;
    return map.flow
      ? inBraces(map, `${name}: ${value}`)
      : insertLines(text, holder, indentOf(map.items[0]), lines);
  }
  if (!root) throw new RangeError("The text is not a mapping.");
  if (root.flow) return inBraces(root, `${key}: ${value}`);
  const [last] = root.items.slice(-1);
  if (!holder)
    return insertLines(text, last, indentOf(last), ["", `${section}:`, ...lines.map((line) => `  ${line}`)]);
  const [from, to] = rangeOf(holder.value);
  return from === to
    ? insertLines(text, holder, indentOf(holder) + 2, lines)
    : insertLines(text, last, indentOf(last), [`${key}: ${value}`]);
}
