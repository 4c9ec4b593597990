import { SaxesParser } from "saxes";
import type { LeftOut } from "./left-out.js";
import { BadSvg, Budget, enforce } from "./limits.js";

export interface SvgElement {
  /** Without its prefix. It is empty for an element that is not SVG's, such as an editor's own. */
  name: string;
  /** Those with no prefix, and `xlink:href` as `href`. */
  attributes: Map<string, string>;
  children: SvgElement[];
  /** What a `style` element holds. */
  text: string;
  /** Whether there are words in it, at any depth. Editors leave empty `text` elements behind. */
  hasWords: boolean;
  line: number;
}

export interface SvgDocument {
  root: SvgElement;
  byId: Map<string, SvgElement>;
  styles: SvgElement[];
}

const SVG = "http://www.w3.org/2000/svg";
const XLINK = "http://www.w3.org/1999/xlink";
const SAVE_AGAIN = "Open it in a drawing program, and save it as a plain, uncompressed SVG.";
const ENTITY = /<!ENTITY\s+([\w.:-]+)\s+(?:"([^"]*)"|'([^']*)'|SYSTEM|PUBLIC)/g;

/** Gives the parser a DOCTYPE's entities, in which Illustrator keeps namespaces and styles. */
function declareEntities(doctype: string, known: object, budget: Budget, leftOut: LeftOut): void {
  for (const match of doctype.matchAll(ENTITY)) {
    const [, name, ...quoted] = match as (string | undefined)[];
    if (name === undefined || name in known) continue;
    const value = quoted[0] ?? quoted[1];
    const get = (): string => {
      if (value === undefined) {
        leftOut.add("outside");
        return "";
      }
      budget.spend("bytes", value.length);
      if (/<|&(?!#|amp;|lt;|gt;|quot;|apos;)/.test(value))
        throw new BadSvg(`has an XML entity that holds elements or other entities. ${SAVE_AGAIN}`);
      return value;
    };
    Object.defineProperty(known, name, { get });
  }
}

/** Parses the XML of an SVG. It opens nothing that the file refers to. */
export function parseSvg(text: string, leftOut: LeftOut): SvgDocument {
  const budget = new Budget();
  enforce("bytes", text.length);
  budget.spend("bytes", new TextEncoder().encode(text).length);

  // An SVG that was cut from a web page often uses prefixes that it does not declare.
  const resolvePrefix = (prefix: string): string =>
    prefix === "" ? SVG : prefix === "xlink" ? XLINK : prefix;
  const parser = new SaxesParser({ xmlns: true, resolvePrefix });
  const byId = new Map<string, SvgElement>();
  const styles: SvgElement[] = [];
  const top: SvgElement[] = [];
  const open: SvgElement[] = [];
  const keepText = (part: string): void => {
    const element = open.at(-1);
    if (element?.name === "style") element.text += part;
    else if (element && /\S/.test(part)) element.hasWords = true;
  };

  // The declaration must come first, so blank lines before it are skipped, and counted here.
  const xml = text.trimStart();
  const skipped = text.slice(0, text.length - xml.length).split("\n").length - 1;
  parser.on("error", (error) => {
    if (top.length === 0) throw new BadSvg(`is not XML, so it is not an SVG. ${SAVE_AGAIN}`);
    const reason = error.message.replace(/^\d+:\d+: |\.$/g, "").slice(0, 80);
    throw new BadSvg(`has broken XML on line ${parser.line + skipped} (${reason}). ${SAVE_AGAIN}`);
  });
  parser.on("doctype", (doctype) => declareEntities(doctype, parser.ENTITIES, budget, leftOut));
  parser.on("processinginstruction", ({ target }) => {
    if (target === "xml-stylesheet") leftOut.add("outside");
  });
  parser.on("text", keepText);
  parser.on("cdata", keepText);
  parser.on("opentag", (tag) => {
    budget.spend("elements");
    enforce("nesting", open.length + 1);
    const name = tag.uri === SVG || tag.uri === "" ? tag.local : "";
    if (top.length === 0 && name !== "svg") {
      const found = tag.local === "svg" ? "an <svg> of another namespace" : `<${tag.name.slice(0, 40)}>`;
      throw new BadSvg(`is not an SVG: it begins with ${found}. ${SAVE_AGAIN}`);
    }
    const attributes = new Map<string, string>();
    for (const { prefix, uri, local, value } of Object.values(tag.attributes))
      if (prefix === "" || (uri === XLINK && local === "href" && !attributes.has(local)))
        attributes.set(local, value);
    const element = {
      name,
      attributes,
      children: [],
      text: "",
      hasWords: false,
      line: parser.line + skipped,
    };
    const id = attributes.get("id");
    if (id !== undefined && !byId.has(id)) byId.set(id, element);
    if (name === "style") styles.push(element);
    (open.at(-1)?.children ?? top).push(element);
    open.push(element);
  });
  parser.on("closetag", () => {
    const [closed, parent] = [open.pop(), open.at(-1)];
    if (parent && closed?.hasWords) parent.hasWords = true;
  });
  parser.write(xml).close();
  return { root: top[0], byId, styles };
}
