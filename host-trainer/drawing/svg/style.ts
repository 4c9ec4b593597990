import type { LeftOut } from "./left-out.js";
import type { Budget } from "./limits.js";
import { DEFAULT_FONT_SIZE, parseLength } from "./numbers.js";
import type { SvgElement } from "./xml.js";

/** The properties that decide whether and where an element shows. */
export interface Style {
  /** What it declares, and what it inherits. */
  own: ReadonlyMap<string, string>;
  fontSize: number;
}

export const NO_STYLE: Style = { own: new Map(), fontSize: DEFAULT_FONT_SIZE };

export const MARKERS = ["marker", "marker-start", "marker-mid", "marker-end"];
const INHERITED = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-opacity",
  "stroke-width",
  "visibility",
  ...MARKERS,
];
const PROPERTIES = new Set([
  ...INHERITED,
  ...["display", "opacity", "overflow", "clip-path", "mask", "font-size"],
  ...["transform", "transform-origin", "transform-box"],
]);

interface Declaration {
  property: string;
  value: string;
  important: boolean;
}

/** A rule with one selector, such as `path.thin`. */
interface Rule {
  /** Its parts, such as "path" and ".thin". */
  needs: string[];
  specificity: number;
  order: number;
  declarations: Declaration[];
  /** The characters that it takes to try and to apply. */
  cost: number;
}

function withoutComments(css: string): string {
  let kept = "";
  for (let at = 0; ;) {
    const start = css.indexOf("/*", at);
    if (start < 0) return kept + css.slice(at);
    kept += css.slice(at, start);
    at = css.indexOf("*/", start + 2) + 2;
    if (at < 2) return kept;
  }
}

/** Keywords ignore case, but an id in a `url()` does not. */
const normalised = (value: string): string => (value.includes("url(") ? value : value.toLowerCase()).trim();

function parseDeclarations(css: string): Declaration[] {
  return css.split(";").flatMap((text) => {
    const colon = text.indexOf(":");
    const property = text.slice(0, Math.max(colon, 0)).trim().toLowerCase();
    if (!PROPERTIES.has(property)) return [];
    const [value, ...priority] = text.slice(colon + 1).split("!", 2);
    return [{ property, value: normalised(value), important: priority.length > 0 }];
  });
}

/** Each outermost `head { body }` of a style sheet. */
function* blocksOf(css: string): Generator<{ head: string; body: string }> {
  let [depth, start, opened] = [0, 0, 0];
  for (const { 0: mark, index } of css.matchAll(/[{};]/g)) {
    if (mark === "{" && depth++ === 0) opened = index;
    if (mark === "}" && depth > 0 && --depth === 0)
      yield { head: css.slice(start, opened).trim(), body: css.slice(opened + 1, index) };
    if (depth === 0) start = index + 1;
  }
}

/** Gives elements their styles, from attributes, `style` attributes, and rules that go by tag, class and id. */
export class StyleSheet {
  /** By the last of what they need. */
  readonly #rules = new Map<string, Rule[]>();
  readonly #budget: Budget;

  constructor(styles: SvgElement[], budget: Budget, leftOut: LeftOut) {
    this.#budget = budget;
    let order = 0;
    for (const { text } of styles) {
      const css = withoutComments(text);
      css.match(/@import/g)?.forEach(() => leftOut.add("outside"));
      for (const { head, body } of blocksOf(css)) {
        // Rules such as @font-face and @keyframes say nothing of the picture at rest.
        if (head.startsWith("@") && !head.startsWith("@media")) continue;
        const declarations = parseDeclarations(body.replaceAll("{", ";"));
        if (declarations.length === 0) continue;
        for (const selector of head.split(",").map((part) => part.trim())) {
          budget.spend("elements");
          if (/^$|[^\w\-.#\u0080-\uffff]/.test(selector) && selector !== "*") leftOut.add("rule");
          else this.#add(selector, declarations, order++, selector.length + body.length);
        }
      }
    }
  }

  #add(selector: string, declarations: Declaration[], order: number, cost: number): void {
    const needs = selector.split(/(?=[.#])/);
    const weight = (part: string): number =>
      part === "*" ? 0 : part[0] === "#" ? 1e6 : part[0] === "." ? 1e3 : 1;
    const specificity = needs.reduce((sum, part) => sum + weight(part), 0);
    const key = needs[needs.length - 1];
    const rules = this.#rules.get(key) ?? [];
    rules.push({ needs, specificity, order, declarations, cost });
    this.#rules.set(key, rules);
  }

  #rulesFor({ name, attributes }: SvgElement): Rule[] {
    if (this.#rules.size === 0) return [];
    const classes = attributes.get("class")?.match(/\S+/g) ?? [];
    const has = new Set(["*", name, `#${attributes.get("id") ?? ""}`, ...classes.map((word) => `.${word}`)]);
    const tried = [...has].flatMap((key) => this.#rules.get(key) ?? []);
    for (const { cost } of tried) this.#budget.spend("characters", cost);
    return tried
      .filter(({ needs }) => needs.every((part) => has.has(part)))
      .sort((a, b) => a.specificity - b.specificity || a.order - b.order);
  }

  styleOf(element: SvgElement, parent: Style): Style {
    const own = new Map<string, string>();
    const inherit = (property: string): void => {
      const value = parent.own.get(property);
      if (value === undefined) own.delete(property);
      else own.set(property, value);
    };
    const set = (property: string, value: string): void => {
      if (value === "inherit") inherit(property);
      else if (value !== "") own.set(property, value);
    };
    INHERITED.forEach(inherit);
    for (const [name, value] of element.attributes) {
      this.#budget.spend("characters", name.length + value.length);
      if (PROPERTIES.has(name)) set(name, normalised(value));
    }
    const declarations = this.#rulesFor(element)
      .flatMap((rule) => rule.declarations)
      .concat(parseDeclarations(withoutComments(element.attributes.get("style") ?? "")));
    for (const last of [false, true])
      for (const { property, value, important } of declarations) if (important === last) set(property, value);
    for (const value of own.values()) this.#budget.spend("characters", value.length);
    const size = own.get("font-size");
    const fontSize =
      size === undefined ? undefined : parseLength(size, element, parent.fontSize, parent.fontSize);
    return { own, fontSize: fontSize ?? parent.fontSize };
  }
}

const isZero = (value = ""): boolean => parseFloat(value) <= 0;

/** Whether an element is hidden along with all that it holds. */
export const isRemoved = ({ own }: Style): boolean =>
  own.get("display") === "none" || isZero(own.get("opacity"));

export const isInvisible = ({ own }: Style): boolean =>
  ["hidden", "collapse"].includes(own.get("visibility") ?? "");

/** A colour with an alpha of zero, in any of CSS's forms. */
function isClear(colour: string): boolean {
  if (/^(?:none|transparent|#[\da-f]{3}0|#[\da-f]{6}00)$/.test(colour)) return true;
  const parts = /^(?:rgb|hsl)a?\(/.test(colour)
    ? colour.split(/[\s,/(]+/, 6).filter((part) => /\d/.test(part))
    : [];
  return isZero(parts.at(3));
}

/** What a fill or a stroke is painted with, if it shows. */
export function paintOf({ own }: Style, part: "fill" | "stroke"): string | undefined {
  const paint = own.get(part) ?? (part === "fill" ? "black" : "none");
  const hidden = isClear(paint) || isZero(own.get(`${part}-opacity`)) || isZero(own.get(`${part}-width`));
  return hidden ? undefined : paint;
}
