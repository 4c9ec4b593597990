import type { Point } from "../../../shared/corner-map.js";
import { badElement, Scanner } from "./numbers.js";
import type { Pen } from "./outline.js";
import type { SvgElement } from "./xml.js";

const COMMAND = /[mzlhvcsqta]/iy;

/** Moves the pen as a path's `d` attribute says. */
export function tracePath(element: SvgElement, pen: Pen): void {
  const data = element.attributes.get("d") ?? "";
  if (data.trim() === "none") return;
  const scanner = new Scanner(data, element);
  const needed = <T>(value: T | undefined): T => {
    if (value === undefined) throw badElement(element, `path data that breaks ${scanner.place},`);
    return value;
  };
  const number = (): number => needed(scanner.number());
  const flag = (): boolean => needed(scanner.flag()) === 1;

  let command = scanner.done ? undefined : needed(scanner.take(/m/iy));
  /** The last control point, if the move before was a curve of that kind. */
  let last: { cubic?: Point; quadratic?: Point } = {};
  while (command !== undefined) {
    const kind = command.toUpperCase();
    const [x, y] = pen.at;
    const [dx, dy] = kind === command ? [0, 0] : pen.at;
    const point = (): Point => [dx + number(), dy + number()];
    const mirrored = (control: Point = pen.at): Point => [2 * x - control[0], 2 * y - control[1]];
    const before = last;
    last = {};
    if (kind === "M") pen.move(point());
    else if (kind === "L") pen.line(point());
    else if (kind === "H") pen.line([dx + number(), y]);
    else if (kind === "V") pen.line([x, dy + number()]);
    else if (kind === "A") pen.arc([number(), number()], number(), flag(), flag(), point());
    else if (kind === "Z") pen.close();
    else if (kind === "C" || kind === "S") {
      const first = kind === "C" ? point() : mirrored(before.cubic);
      last.cubic = point();
      pen.cubic(first, last.cubic, point());
    } else {
      last.quadratic = kind === "Q" ? point() : mirrored(before.quadratic);
      pen.quadratic(last.quadratic, point());
    }
    if (scanner.done) return;
    // More numbers repeat a command, and after a move they are lines.
    const repeated: string | undefined =
      kind === "Z" ? undefined : command.replace("M", "L").replace("m", "l");
    command = needed(scanner.take(COMMAND) ?? repeated);
  }
}

/** Moves the pen through the `points` of a polyline or a polygon. */
export function tracePoints(element: SvgElement, pen: Pen): void {
  const scanner = new Scanner(element.attributes.get("points") ?? "", element);
  for (let first = true; !scanner.done; first = false) {
    const [x, y] = [scanner.number(), scanner.number()];
    if (x === undefined || y === undefined)
      throw badElement(element, `a list of points that breaks ${scanner.place},`);
    if (first) pen.move([x, y]);
    else pen.line([x, y]);
  }
}
