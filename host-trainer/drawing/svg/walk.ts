import type { Point } from "../../../shared/corner-map.js";
import { Frame } from "./frame.js";
import {
  apply,
  type Box,
  boxAround,
  compose,
  EVERYWHERE,
  fillsItsBox,
  IDENTITY,
  type Matrix,
  overlap,
  translation,
} from "./geometry.js";
import type { LeftOut, Omission } from "./left-out.js";
import { Budget, enforce } from "./limits.js";
import { badElement, notFinite } from "./numbers.js";
import { flatten, hullOf, type Outline, Pen } from "./outline.js";
import { SHAPES } from "./shapes.js";
import { isInvisible, isRemoved, MARKERS, NO_STYLE, paintOf, type Style, StyleSheet } from "./style.js";
import type { SvgDocument, SvgElement } from "./xml.js";

/** What clipping and masks leave of an element. */
export interface Clip {
  /** Nothing outside this shows. */
  box: Box;
  /** Whether something other than an upright rectangle may hide more. */
  uneven: boolean;
}

/** A shape that is not hidden, in the page's coordinates. */
export interface Shape {
  outlines: Outline[];
  fill: string | undefined;
  stroke: string | undefined;
  clip: Clip;
}

export interface Picture {
  shapes: Shape[];
  /** It is missing if the file gives no size. */
  page: Box | undefined;
  /** The outermost element's transform, which moves the page along with the shapes. */
  pageTransform: Matrix;
}

/** What an element takes from those around it. */
interface Context {
  matrix: Matrix;
  viewport: Point;
  style: Style;
  clip: Clip;
}

/** A browser's, for a picture that gives no size. */
const DEFAULT_VIEWPORT: Point = [300, 150];
/** Beyond this, sums and products of coordinates could overflow. */
const LARGEST_COORDINATE = 1e30;
const UNDRAWABLE = new Map<string, Omission>([
  ["image", "image"],
  ["text", "text"],
  ["flowRoot", "text"],
  ["foreignObject", "foreign"],
]);
/** Any other element, such as `defs`, a mask or an editor's own, draws nothing where it stands. */
const DRAWN = new Set(["svg", "g", "a", "switch", "use", ...SHAPES.keys(), ...UNDRAWABLE.keys()]);

/** Whether a reader with no extensions, in English, meets the element's conditions. */
const applies = ({ attributes }: SvgElement): boolean =>
  !attributes.has("requiredExtensions") && /(?:^|[ ,])en\b/.test(attributes.get("systemLanguage") ?? "en");

/** What is inside a `url(…)`, without its quotes. */
function targetOf(value = ""): string | undefined {
  return value.startsWith("url(") ? value.slice(4).split(")", 1)[0].replace(/["']/g, "").trim() : undefined;
}

/** What is left of `clip` inside the polygon, or inside an unknown shape if there is none. */
function narrowed(clip: Clip, polygon?: Point[]): Clip {
  if (!polygon) return { box: clip.box, uneven: true };
  return { box: overlap(clip.box, boxAround(polygon)), uneven: clip.uneven || !fillsItsBox(polygon) };
}

/** Goes through a document as a browser would to paint it. */
class Walk {
  readonly #shapes: Shape[] = [];
  readonly #budget = new Budget();
  /** The elements that hold, or copy, the present one. */
  readonly #open = new Set<SvgElement>();
  readonly #document: SvgDocument;
  readonly #leftOut: LeftOut;
  readonly #sheet: StyleSheet;

  constructor(document: SvgDocument, leftOut: LeftOut) {
    this.#document = document;
    this.#leftOut = leftOut;
    this.#sheet = new StyleSheet(document.styles, this.#budget, leftOut);
  }

  picture(): Picture {
    const { root } = this.#document;
    this.#budget.spend("elements");
    this.#open.add(root);
    const style = this.#sheet.styleOf(root, NO_STYLE);
    // A percentage here is of a window that is not known, so it counts as no size.
    const frame = new Frame(root, style, [0, 0], this.#leftOut);
    const viewBox = frame.viewBox();
    const [width, height] = frame.point("width", "height");
    const known: Point | undefined = width > 0 && height > 0 ? [width, height] : viewBox?.size;
    const size = known ?? DEFAULT_VIEWPORT;
    const context: Context = {
      matrix: viewBox ? frame.fit(viewBox, size) : IDENTITY,
      viewport: viewBox?.size ?? size,
      style,
      clip: { box: EVERYWHERE, uneven: false },
    };
    context.clip = this.#clipOf(context);
    if (!isRemoved(style)) for (const child of root.children) this.#visit(child, context);
    const pageTransform = frame.transform();
    if (!pageTransform.every((value) => Math.abs(value) < LARGEST_COORDINATE)) throw notFinite(root);
    return { shapes: this.#shapes, page: known && boxAround([[0, 0], known]), pageTransform };
  }

  /** `use` is the frame of the element that copies this one, if any does. */
  #visit(element: SvgElement, parent: Context, use?: Frame): void {
    this.#budget.spend("elements");
    if (!DRAWN.has(element.name) && !(use && element.name === "symbol")) return;
    const style = this.#sheet.styleOf(element, parent.style);
    if (isRemoved(style) || !applies(element)) return;
    if (this.#open.has(element)) throw badElement(element, "a clone (<use>) that copies itself without end,");
    enforce("nesting", this.#open.size + 1);

    const frame = new Frame(element, style, parent.viewport, this.#leftOut);
    let matrix = compose(parent.matrix, frame.transform());
    if (element.name === "use") matrix = compose(matrix, translation(...frame.point("x", "y")));
    // A transform that squashes a thing flat hides it.
    if (matrix[0] * matrix[3] - matrix[1] * matrix[2] === 0) return;
    const context = { ...parent, matrix, style };
    context.clip = this.#clipOf(context);

    this.#open.add(element);
    this.#draw(element, context, frame, use);
    this.#open.delete(element);
  }

  #draw(element: SvgElement, context: Context, frame: Frame, use?: Frame): void {
    const { name, children } = element;
    const omission = UNDRAWABLE.get(name);
    if (omission) {
      if (!isInvisible(context.style) && (omission !== "text" || element.hasWords))
        this.#leftOut.add(omission);
    } else if (SHAPES.has(name)) {
      this.#drawShape(element, context, frame);
    } else if (name === "use") {
      const reference = element.attributes.get("href")?.trim() ?? "";
      const original = this.#find(reference);
      if (original) this.#visit(original, context, frame);
      else if (reference === "" || reference.startsWith("#")) this.#leftOut.add("missing");
    } else if (name === "switch") {
      const chosen = children.find((child) => {
        this.#budget.spend("characters", 1 + (child.attributes.get("systemLanguage")?.length ?? 0));
        return DRAWN.has(child.name) && applies(child);
      });
      if (chosen) this.#visit(chosen, context);
    } else {
      const inner = name === "svg" || name === "symbol" ? this.#enterViewport(context, frame, use) : context;
      if (inner) for (const child of children) this.#visit(child, inner);
    }
  }

  /** The element that a reference names. One that is in another file is only counted. */
  #find(reference: string | undefined): SvgElement | undefined {
    if (reference?.startsWith("#")) return this.#document.byId.get(reference.slice(1));
    if (reference) this.#leftOut.add("outside");
    return undefined;
  }

  #enterViewport(context: Context, frame: Frame, use?: Frame): Context | undefined {
    const width = use?.length("width", "x") ?? frame.length("width", "x") ?? context.viewport[0];
    const height = use?.length("height", "y") ?? frame.length("height", "y") ?? context.viewport[1];
    if (width <= 0 || height <= 0) return undefined;
    const placed = compose(context.matrix, translation(...frame.point("x", "y")));
    const viewBox = frame.viewBox();
    const corner = (x: number, y: number): Point => apply(placed, [x, y]);
    const edge = [corner(0, 0), corner(width, 0), corner(width, height), corner(0, height)];
    const overflows = ["visible", "auto"].includes(context.style.own.get("overflow") ?? "");
    return {
      matrix: viewBox ? compose(placed, frame.fit(viewBox, [width, height])) : placed,
      viewport: viewBox?.size ?? [width, height],
      style: context.style,
      clip: overflows ? context.clip : narrowed(context.clip, edge),
    };
  }

  #clipOf(context: Context): Clip {
    const { own } = context.style;
    const clip = this.#find(targetOf(own.get("mask"))) ? narrowed(context.clip) : context.clip;
    const value = own.get("clip-path") ?? "none";
    if (value === "none") return clip;
    const target = targetOf(value);
    if (target === undefined) return narrowed(clip);
    const path = this.#find(target);
    return path ? narrowed(clip, this.#clipPolygon(path, context)) : clip;
  }

  /** The edge of a clip path that is one plain shape, as those around a frame or a chart are. */
  #clipPolygon(path: SvgElement, context: Context): Point[] | undefined {
    if (path.children.length !== 1 || path.attributes.get("clipPathUnits") === "objectBoundingBox")
      return undefined;
    const [child] = path.children;
    // Illustrator clips with a clone of a shape.
    const original = child.name === "use" ? this.#find(child.attributes.get("href")) : undefined;
    let { matrix } = context;
    for (const element of original ? [path, child, original] : [path, child]) {
      const frame = new Frame(
        element,
        this.#sheet.styleOf(element, NO_STYLE),
        context.viewport,
        this.#leftOut,
      );
      matrix = compose(matrix, frame.transform());
      if (element.name === "use") matrix = compose(matrix, translation(...frame.point("x", "y")));
      if (!SHAPES.has(element.name)) continue;
      const outlines = this.#trace(element, matrix, frame);
      return outlines.length === 1 ? flatten(outlines[0], () => 8) : undefined;
    }
    return undefined;
  }

  #trace(element: SvgElement, matrix: Matrix, frame: Frame): Outline[] {
    const pen = new Pen(matrix, this.#budget);
    SHAPES.get(element.name)?.(element, pen, frame);
    const isSane = ([x, y]: Point): boolean => Math.abs(x) + Math.abs(y) < LARGEST_COORDINATE;
    if (!pen.outlines.every((outline) => hullOf(outline).every(isSane))) throw notFinite(element);
    return pen.outlines;
  }

  #drawShape(element: SvgElement, { matrix, style, clip }: Context, frame: Frame): void {
    const [fill, stroke] = [paintOf(style, "fill"), paintOf(style, "stroke")];
    if (isInvisible(style) || (fill === undefined && stroke === undefined)) return;
    if (MARKERS.some((name) => this.#find(targetOf(style.own.get(name))))) this.#leftOut.add("marker");
    this.#shapes.push({ outlines: this.#trace(element, matrix, frame), fill, stroke, clip });
  }
}

/** The shapes that a document paints, in order. */
export const pictureOf = (document: SvgDocument, leftOut: LeftOut): Picture =>
  new Walk(document, leftOut).picture();
