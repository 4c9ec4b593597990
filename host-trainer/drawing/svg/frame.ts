import type { Point } from "../../../shared/corner-map.js";
import { about, compose, IDENTITY, type Matrix, rotation, translation } from "./geometry.js";
import type { LeftOut } from "./left-out.js";
import { parseLength, type Quantity, Scanner, toLength } from "./numbers.js";
import type { Style } from "./style.js";
import type { SvgElement } from "./xml.js";

/** What a percentage is of: the viewport's width, its height, or the mean of the two that a radius uses. */
export type Direction = "x" | "y" | "both";

export interface ViewBox {
  corner: Point;
  size: Point;
}

const DEGREE = Math.PI / 180;
const RADIANS = new Map(
  Object.entries({ "": DEGREE, deg: DEGREE, rad: 1, grad: Math.PI / 200, turn: 2 * Math.PI }),
);
const ORIGINS = new Map(
  Object.entries({ left: "0%", top: "0%", center: "50%", right: "100%", bottom: "100%" }),
);

/** Reads an element's lengths and coordinate systems. As in a browser, one that cannot be read counts as not given. */
export class Frame {
  readonly #element: SvgElement;
  readonly #style: Style;
  readonly #viewport: Point;
  readonly #leftOut: LeftOut;

  constructor(element: SvgElement, style: Style, viewport: Point, leftOut: LeftOut) {
    this.#element = element;
    this.#style = style;
    this.#viewport = viewport;
    this.#leftOut = leftOut;
  }

  /** An attribute's length, in user units. */
  length(name: string, direction: Direction): number | undefined {
    const text = this.#element.attributes.get(name)?.trim();
    if (!text || text === "auto") return undefined;
    const length = this.#parse(text, direction);
    if (length === undefined) this.#leftOut.add("value");
    return length;
  }

  point(x: string, y: string): Point {
    return [this.length(x, "x") ?? 0, this.length(y, "y") ?? 0];
  }

  /** From the element's coordinates to its parent's. */
  transform(): Matrix {
    const { own } = this.#style;
    const text = own.get("transform");
    if (!text || text === "none") return IDENTITY;
    const matrix = this.#parseTransform(text);
    const origin = this.#parseOrigin(own.get("transform-origin") ?? "0 0");
    if (!matrix || !origin || (own.get("transform-box") ?? "view-box") !== "view-box")
      this.#leftOut.add("value");
    return about(matrix ?? IDENTITY, origin ?? [0, 0]);
  }

  viewBox(): ViewBox | undefined {
    const scanner = new Scanner(this.#element.attributes.get("viewBox") ?? "", this.#element);
    if (scanner.done) return undefined;
    const [x = NaN, y = NaN, width = NaN, height = NaN] = [0, 1, 2, 3].map(() => scanner.number());
    if (width > 0 && height > 0) return { corner: [x, y], size: [width, height] };
    this.#leftOut.add("value");
    return undefined;
  }

  /** From `viewBox` to a viewport of that size at the origin, as `preserveAspectRatio` says. */
  fit({ corner, size }: ViewBox, [width, height]: Point): Matrix {
    const rule = this.#element.attributes.get("preserveAspectRatio") ?? "";
    let [scaleX, scaleY] = [width / size[0], height / size[1]];
    if (!rule.includes("none"))
      scaleX = scaleY = (rule.includes("slice") ? Math.max : Math.min)(scaleX, scaleY);
    const share = (axis: string): number =>
      rule.includes(`${axis}Min`) ? 0 : rule.includes(`${axis}Max`) ? 1 : 0.5;
    const x = share("x") * (width - size[0] * scaleX) - corner[0] * scaleX;
    const y = share("Y") * (height - size[1] * scaleY) - corner[1] * scaleY;
    return [scaleX, 0, 0, scaleY, x, y];
  }

  #whole(direction: Direction): number {
    const [width, height] = this.#viewport;
    return direction === "x" ? width : direction === "y" ? height : Math.hypot(width, height) / Math.SQRT2;
  }

  #parse(text: string, direction: Direction): number | undefined {
    return parseLength(text, this.#element, this.#whole(direction), this.#style.fontSize);
  }

  #parseOrigin(text: string): Point | undefined {
    const [first, second = "center"] = text.split(/\s+/, 2);
    const swapped = first === "top" || first === "bottom" || second === "left" || second === "right";
    const [across, down] = (swapped ? [second, first] : [first, second]).map(
      (word) => ORIGINS.get(word) ?? word,
    );
    const [x, y] = [this.#parse(across, "x"), this.#parse(down, "y")];
    return x === undefined || y === undefined ? undefined : [x, y];
  }

  #parseTransform(text: string): Matrix | undefined {
    const scanner = new Scanner(text.toLowerCase(), this.#element);
    let matrix = IDENTITY;
    while (!scanner.done) {
      const name = scanner.take(/[a-z]+/y);
      if (!name || !scanner.take(/\(/y)) return undefined;
      const values: Quantity[] = [];
      while (!scanner.take(/\)/y)) {
        const value = scanner.quantity();
        if (!value || values.push(value) > 6) return undefined;
      }
      const step = this.#transformStep(name, values);
      if (!step || step.some(Number.isNaN)) return undefined;
      matrix = compose(matrix, step);
    }
    return matrix;
  }

  /** One function of a transform, in SVG's form or in CSS's. A value with a wrong unit gives NaN. */
  #transformStep(name: string, values: Quantity[]): Matrix | undefined {
    const length = (index: number, direction: Direction): number =>
      toLength(values[index], this.#whole(direction), this.#style.fontSize) ?? NaN;
    const angle = (index: number): number => values[index].value * (RADIANS.get(values[index].unit) ?? NaN);
    const factor = (index: number): number => toLength(values[index], 1, NaN) ?? NaN;
    switch (`${name} ${values.length}`) {
      case "matrix 6":
        return [factor(0), factor(1), factor(2), factor(3), factor(4), factor(5)];
      case "translate 1":
      case "translatex 1":
        return translation(length(0, "x"), 0);
      case "translatey 1":
        return translation(0, length(0, "y"));
      case "translate 2":
        return translation(length(0, "x"), length(1, "y"));
      case "scale 1":
      case "scale 2":
        return [factor(0), 0, 0, factor(values.length - 1), 0, 0];
      case "scalex 1":
        return [factor(0), 0, 0, 1, 0, 0];
      case "scaley 1":
        return [1, 0, 0, factor(0), 0, 0];
      case "rotate 1":
        return rotation(angle(0));
      case "rotate 3":
        return about(rotation(angle(0)), [length(1, "x"), length(2, "y")]);
      case "skew 1":
      case "skewx 1":
        return [1, 0, Math.tan(angle(0)), 1, 0, 0];
      case "skewy 1":
        return [1, Math.tan(angle(0)), 0, 1, 0, 0];
      case "skew 2":
        return [1, Math.tan(angle(1)), Math.tan(angle(0)), 1, 0, 0];
      default:
        return undefined;
    }
  }
}
