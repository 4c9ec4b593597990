// Reads the YAML of a settings file within limits. The parser's time grows with the square of the number of keys.
import { LineCounter, parseDocument, type YAMLError } from "yaml";
import { action } from "../controls.js";
import { messageOf } from "../errors.js";
import { grouped } from "../logs/table/limits.js";
import { clipped, type Refuse } from "./typed-values.js";

/** Characters, not counting comments and blank lines; brackets or indents within each other; and uses of aliases. */
const LIMITS = Object.freeze({ characters: 20_000, depth: 20, aliases: 100 });

/** What word processors, web pages and East Asian keyboards put in place of plain characters. */
export function plain(line: string): string {
  return line
    .replace(/\p{Zs}/gu, " ")
    .replace(/\p{Cf}/gu, "")
    .replace(/[“”„]/g, '"')
    .replace(/[‘’]/g, "'")
    .replace(/[！-～]/g, (wide) => wide.normalize("NFKC"));
}

/** The lines that hold something, with their numbers. No setting has a `#` in its value. */
function contentLines(text: string, refuse: Refuse): { number: number; text: string }[] {
  const lines = [];
  const ends = /\r\n?|\n|$/g;
  for (let [start, number, total] = [0, 1, 0]; start < text.length; start = ends.lastIndex, number++) {
    const whole = text.slice(start, ends.exec(text)?.index);
    const comment = whole.search(/(?<!\S)#/);
    const line = (comment < 0 ? whole : whole.slice(0, comment)).trimEnd();
    // A file that was copied from a web page may have come with its fence.
    if (line === "" || line.startsWith("```")) continue;
    if ((total += line.length + 1) > LIMITS.characters) {
      throw refuse(
        `by line ${number} it has more than ${grouped(LIMITS.characters)} characters besides comments, ` +
          `which is the limit. Check that it is the right file, or ${action("init")}`,
      );
    }
    lines.push({ number, text: plain(line) });
  }
  return lines;
}

/** At least as deep as the text is nested, by brackets, dashes and indents. */
function depthOf(lines: string[]): number {
  const indents: number[] = [];
  let [brackets, deepest] = [0, 0];
  for (const line of lines) {
    const indent = line.search(/[^ ]|$/);
    while ((indents.at(-1) ?? -1) >= indent) indents.pop();
    indents.push(indent);
    const inLine = /[[{]/.test(line) || brackets > 0 ? /[-?] /g : /[-?:] /g;
    const outer = indents.length + (line.match(inLine)?.length ?? 0);
    deepest = Math.max(deepest, outer);
    for (const [mark] of line.matchAll(/[[\]{}]/g)) {
      brackets = Math.max(0, brackets + ("[{".includes(mark) ? 1 : -1));
      deepest = Math.max(deepest, outer + brackets);
    }
  }
  return deepest;
}

const ERROR_WORDS: Partial<Record<YAMLError["code"], string>> = {
  TAB_AS_INDENT: "is indented with a tab. Use spaces",
  DUPLICATE_KEY: "repeats a key. Remove one of the two",
  RESOURCE_EXHAUSTION: "is nested too deep. Check its brackets",
  MULTIPLE_DOCS: "starts a second document. Keep only one",
};

/** Mappings come as `Map`s, so that any key is safe. */
export function parseYaml(text: string, refuse: Refuse): unknown {
  const lines = contentLines(text, refuse);
  const texts = lines.map((line) => line.text);
  if (depthOf(texts) > LIMITS.depth) {
    throw refuse(
      `it is nested more than ${LIMITS.depth} deep, which is the limit. Check its brackets and indents`,
    );
  }
  const lineCounter = new LineCounter();
  const source = texts.join("\n");
  const document = parseDocument(source, { lineCounter, prettyErrors: false, logLevel: "error" });
  const error = document.errors.at(0);
  if (error) {
    // A key that follows an empty value is placed at the end of the line above.
    const at = error.pos[0] + Number(error.code === "DUPLICATE_KEY" && source[error.pos[0]] === "\n");
    const { number } = lines[Math.min(lineCounter.linePos(at).line, lines.length) - 1];
    const words =
      ERROR_WORDS[error.code] ??
      `is not understood (${clipped(error.message, 100)}). Write each setting as \`key: value\`, indented below its section`;
    throw refuse(`it is not YAML: line ${number} ${words}`, number);
  }
  try {
    return document.toJS({ mapAsMap: true, maxAliasCount: LIMITS.aliases });
  } catch (error) {
    const reason = messageOf(error).includes("alias count")
      ? `its aliases stand for more than ${LIMITS.aliases} values, which is the limit`
      : `it is not YAML: ${clipped(messageOf(error), 100)}`;
    throw refuse(`${reason}. Write the values out`);
  }
}
