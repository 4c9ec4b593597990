import type { Point } from "../../../shared/corner-map.js";
import type { Frame } from "./frame.js";
import type { Pen } from "./outline.js";
import { tracePath, tracePoints } from "./path-data.js";
import type { SvgElement } from "./xml.js";

type Trace = (element: SvgElement, pen: Pen, frame: Frame) => void;

/** `rx` and `ry`. Each stands in for the other. */
function radiiOf(frame: Frame): Point {
  const given = [frame.length("rx", "x"), frame.length("ry", "y")];
  const [rx, ry] = given.map((radius) => (radius !== undefined && radius >= 0 ? radius : undefined));
  return [rx ?? ry ?? 0, ry ?? rx ?? 0];
}

function traceEllipse(pen: Pen, [x, y]: Point, [rx, ry]: Point): void {
  if (rx <= 0 || ry <= 0) return;
  const quarter = (to: Point): void => pen.arc([rx, ry], 0, false, true, to);
  pen.move([x + rx, y]);
  quarter([x, y + ry]);
  quarter([x - rx, y]);
  quarter([x, y - ry]);
  quarter([x + rx, y]);
  pen.close();
}

function traceRectangle(pen: Pen, frame: Frame): void {
  const [left, top] = frame.point("x", "y");
  const [width, height] = frame.point("width", "height");
  if (width <= 0 || height <= 0) return;
  const [right, bottom] = [left + width, top + height];
  const radii = radiiOf(frame);
  const [rx, ry] = radii.includes(0)
    ? [0, 0]
    : [Math.min(radii[0], width / 2), Math.min(radii[1], height / 2)];
  const side = (end: Point, pastCorner: Point): void => {
    pen.line(end);
    pen.arc([rx, ry], 0, false, true, pastCorner);
  };
  pen.move([left + rx, top]);
  side([right - rx, top], [right, top + ry]);
  side([right, bottom - ry], [right - rx, bottom]);
  side([left + rx, bottom], [left, bottom - ry]);
  side([left, top + ry], [left + rx, top]);
  pen.close();
}

/** How to trace each element that is a shape. Each starts where SVG says that it does. */
export const SHAPES: ReadonlyMap<string, Trace> = new Map(
  Object.entries<Trace>({
    path: tracePath,
    polyline: tracePoints,
    polygon(element, pen) {
      tracePoints(element, pen);
      pen.close();
    },
    line(_, pen, frame) {
      pen.move(frame.point("x1", "y1"));
      pen.line(frame.point("x2", "y2"));
    },
    rect: (_, pen, frame) => traceRectangle(pen, frame),
    ellipse: (_, pen, frame) => traceEllipse(pen, frame.point("cx", "cy"), radiiOf(frame)),
    circle(_, pen, frame) {
      const radius = frame.length("r", "both") ?? 0;
      traceEllipse(pen, frame.point("cx", "cy"), [radius, radius]);
    },
  }),
);
