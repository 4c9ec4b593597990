import type { Point } from "../../shared/corner-map.js";

/** One line of a pen, as points that are joined straight. A closed one does not repeat its first point. */
export interface Stroke {
  points: Point[];
  closed: boolean;
}

/** What an SVG or a text shows, in units of its own, with x to the right and y upward. */
export interface Sketch {
  /** At least one, in the order in which they were drawn. Each has two points or more, and a length. */
  strokes: Stroke[];
  /** Whether the strokes are best drawn in that order and from those ends, as letters are. */
  ordered: boolean;
  /** A sentence for each kind of thing that is not in the strokes, such as an image. */
  leftOut: string[];
}
