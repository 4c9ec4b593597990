import type { Point } from "../../../shared/corner-map.js";
import { apply, compose, type Matrix, rotation } from "./geometry.js";
import type { Budget } from "./limits.js";

/** A straight line to `to`, or a cubic Bézier curve if it has `controls`. */
interface Segment {
  to: Point;
  controls?: readonly [Point, Point];
}

/** One unbroken part of a shape: what SVG calls a subpath. */
export interface Outline {
  start: Point;
  segments: Segment[];
  closed: boolean;
}

/** A cubic curve follows this much of a circle to within 5 millionths of its radius. */
const ARC_PIECE = Math.PI / 4;

const toward = (from: Point, to: Point, share: number): Point => [
  from[0] + share * (to[0] - from[0]),
  from[1] + share * (to[1] - from[1]),
];

/** Takes a shape's moves in its own coordinates, and keeps its outlines as `matrix` places them. */
export class Pen {
  readonly outlines: Outline[] = [];
  at: Point = [0, 0];
  #start: Point = [0, 0];
  #open: Outline | undefined;
  readonly #matrix: Matrix;
  readonly #budget: Budget;

  constructor(matrix: Matrix, budget: Budget) {
    this.#matrix = matrix;
    this.#budget = budget;
  }

  move(to: Point): void {
    this.#budget.spend("points");
    this.at = this.#start = to;
    this.#open = undefined;
  }

  line(to: Point): void {
    this.#add(to);
  }

  cubic(first: Point, second: Point, to: Point): void {
    this.#add(to, [apply(this.#matrix, first), apply(this.#matrix, second)]);
  }

  quadratic(control: Point, to: Point): void {
    this.cubic(toward(this.at, control, 2 / 3), toward(to, control, 2 / 3), to);
  }

  /** Part of an ellipse that is turned by `degrees`, by the rules in appendix B.2 of SVG 2. */
  arc(radii: Point, degrees: number, large: boolean, sweep: boolean, to: Point): void {
    const from = this.at;
    if (from[0] === to[0] && from[1] === to[1]) return;
    const [rx, ry] = radii.map(Math.abs);
    const turn = (degrees * Math.PI) / 180;
    // Half the chord, in the frame where the ellipse is a unit circle.
    const half = apply(rotation(-turn), [(to[0] - from[0]) / 2, (to[1] - from[1]) / 2]);
    const [x, y] = [half[0] / rx, half[1] / ry];
    const reach = Math.hypot(x, y);
    if (rx === 0 || ry === 0 || (reach < 1e-7 && !large)) {
      this.line(to);
      return;
    }
    const growth = Math.max(1, reach);
    const small = 2 * Math.asin(reach / growth);
    const angle = (sweep ? 1 : -1) * (large ? 2 * Math.PI - small : small);
    const begins = Math.atan2(y, x) - angle / 2 - (Math.sign(angle) * Math.PI) / 2;
    const ellipse = compose(rotation(turn), [rx * growth, 0, 0, ry * growth, 0, 0]);
    /** The point at an angle of the circle, moved along its tangent by `lead`. */
    const place = (at: number, lead = 0): Point => {
      const [cos, sin] = [Math.cos(at), Math.sin(at)];
      const offset = apply(ellipse, [
        cos - lead * sin - Math.cos(begins),
        sin + lead * cos - Math.sin(begins),
      ]);
      return [from[0] + offset[0], from[1] + offset[1]];
    };
    const pieces = Math.ceil(Math.abs(angle) / ARC_PIECE - 1e-6) || 1;
    const step = angle / pieces;
    const handle = (4 / 3) * Math.tan(step / 4);
    for (let piece = 1; piece <= pieces; piece++) {
      const ends = begins + piece * step;
      this.cubic(place(ends - step, handle), place(ends, -handle), piece === pieces ? to : place(ends));
    }
  }

  close(): void {
    if (this.#open) this.#open.closed = true;
    this.#open = undefined;
    this.at = this.#start;
  }

  #add(to: Point, controls?: Segment["controls"]): void {
    this.#budget.spend("points");
    if (!this.#open) {
      this.#open = { start: apply(this.#matrix, this.at), segments: [], closed: false };
      this.outlines.push(this.#open);
    }
    this.#open.segments.push({ to: apply(this.#matrix, to), controls });
    this.at = to;
  }
}

/** The outline's ends, corners and control points. It never leaves the box around them. */
export const hullOf = ({ start, segments }: Outline): Point[] => [
  start,
  ...segments.flatMap(({ to, controls = [] }) => [...controls, to]),
];

/** A cubic curve's start, two control points and end. */
type Cubic = readonly [Point, Point, Point, Point];

/** The outline's points from start to end, with each curve cut into as many lines as `pieces` says. */
export function flatten({ start, segments }: Outline, pieces: (curve: Cubic) => number): Point[] {
  const points = [start];
  for (const { to, controls } of segments) {
    if (controls) {
      const [from, first, second] = [points[points.length - 1], ...controls];
      const count = pieces([from, first, second, to]);
      for (let piece = 1; piece < count; piece++) {
        const t = piece / count;
        const middle = toward(first, second, t);
        points.push(
          toward(toward(toward(from, first, t), middle, t), toward(middle, toward(second, to, t), t), t),
        );
      }
    }
    points.push(to);
  }
  return points;
}

/** How many equal steps keep straight lines within `tolerance` of a curve, by Wang's formula. */
export function piecesWithin(tolerance: number, [a, b, c, d]: Cubic): number {
  const bend = (p: Point, q: Point, r: Point): number =>
    Math.hypot(p[0] - 2 * q[0] + r[0], p[1] - 2 * q[1] + r[1]);
  return Math.max(1, Math.ceil(Math.sqrt((0.75 * Math.max(bend(a, b, c), bend(b, c, d))) / tolerance)));
}
