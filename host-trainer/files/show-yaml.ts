// A show file is YAML with two things that a rig file lacks: free text, and thousands of points. `parseYaml` tidies
// characters and has a limit on length, so both are put out of its way first. Every line keeps its number.
import type { Point } from "../../shared/corner-map.js";
import type { Refuse } from "./typed-values.js";
import { parseYaml, plain } from "./yaml.js";

const NUMBER = String.raw`\s*([-+]?\d{1,9}(?:\.\d{1,20})?)\s*`;
const POINT_LINE = new RegExp(String.raw`^( *- +)\[${NUMBER},${NUMBER}\]\s*(?:#.*)?$`);
/** A value in quotes, or a comment. */
const QUOTED = /(?<=(?:^|[-:,[{]) {0,40})(?:"(?:[^"\\]|\\.)*"|'(?:[^']|'')*')|(?<!\S)#.*/g;
/** One that YAML could take for a number, such as 007, or for true. */
const ONE_WORD = /^( *(?:- +)?(?:text|path|name): +)([\w.+-]+)(?=\s*$|\s+#)/;
const HASH_IN_TEXT = /^ *(?:- +)?text:(?! +["']).*\s#\S/;
/** A longer line is beyond the limit of `parseYaml` anyway. */
const LONGEST_LINE = 20_000;

/** In double quotes, this escapes each character that `parseYaml` would change or take for a comment. */
function escaped(quoted: string): string {
  return quoted.replace(/[^ -"$-~]/gu, (character) =>
    character !== "#" && plain(character) === character
      ? character
      : `\\U${(character.codePointAt(0) ?? 0).toString(16).padStart(8, "0")}`,
  );
}

function withTextKept(line: string): string {
  return line.replace(ONE_WORD, '$1"$2"').replace(QUOTED, (found) => {
    if (found.startsWith("#")) return found;
    return escaped(found.startsWith('"') ? found : JSON.stringify(found.slice(1, -1).replaceAll("''", "'")));
  });
}

/** In `tree`, each run of lines such as `- [12.5, -3]` is one entry: its key in `pointRuns`. */
export function parseShowYaml(
  text: string,
  refuse: Refuse,
): { tree: unknown; pointRuns: Map<unknown, Point[]> } {
  const pointRuns = new Map<unknown, Point[]>();
  let run: Point[] | undefined;
  const lines = text.split(/\r\n?|\n/).map((line, i) => {
    if (line.length > LONGEST_LINE || /^\s*(#|$)/.test(line)) return line;
    const point = POINT_LINE.exec(plain(line));
    if (!point) {
      run = undefined;
      if (HASH_IN_TEXT.test(line))
        throw refuse(`on line ${i + 1}, the # starts a comment. To draw it, put the text in quotes`, i + 1);
      return withTextKept(line);
    }
    const [, dash, x, y] = point;
    const key = run ? undefined : `the point on line ${i + 1}`;
    (run ??= []).push([Number(x), Number(y)]);
    if (key === undefined) return "";
    pointRuns.set(key, run);
    return dash + key;
  });
  return { tree: parseYaml(lines.join("\n"), refuse), pointRuns };
}
