import type { Point } from "./corner-map.js";
import { clamp } from "./numbers.js";
import { halfWidths, isServoRig, type Settings } from "./settings.js";

/** No path goes further out than this share of the way to a rim, or to a bare edge. */
const PATH_REACH = Object.freeze({ rim: 0.85, edge: 0.7 });
/**
 * A target, or a path that is enlarged, stays within this `radial` share. A tilt lifts a ball that is far from the middle,
 * and so moves it in the picture. Gains that are learned near the middle can ring there, sooner on a heavy plate.
 */
const PLAY_REACH = Object.freeze({ servos: 0.8, other: 0.7 });

/** The shape of the plate. Places are in m from its centre. */
export class Outline {
  readonly halfWidths: Point;
  readonly round: boolean;
  readonly rim: boolean;
  /** The largest `outward` of any path. */
  readonly pathReach: number;
  readonly playReach: number;
  readonly #perSquareX: number;
  readonly #perSquareY: number;

  constructor(settings: Settings) {
    this.halfWidths = halfWidths(settings);
    this.round = settings["plate.shape"] === "round";
    this.rim = settings["plate.rim"];
    this.pathReach = PATH_REACH[this.rim ? "rim" : "edge"];
    this.playReach = PLAY_REACH[this.rim && isServoRig(settings) ? "servos" : "other"];
    this.#perSquareX = this.halfWidths[0] ** -2;
    this.#perSquareY = this.halfWidths[1] ** -2;
  }

  /** How far out a place lies: 0 at the centre, and 1 at the edge. */
  outward(x: number, y: number): number {
    x /= this.halfWidths[0];
    y /= this.halfWidths[1];
    return this.round ? Math.sqrt(x * x + y * y) : Math.max(x, -x, y, -y);
  }

  /** The same for the ellipse that just fits the plate. */
  radial(x: number, y: number): number {
    return Math.sqrt(x * x * this.#perSquareX + y * y * this.#perSquareY);
  }

  /** The factor, at most 1, that brings a place within `playReach`. */
  playShare(x: number, y: number): number {
    return Math.min(1, this.playReach / this.radial(x, y));
  }

  /** Whether `outward(x, y) < share`, in half the time. */
  encloses(x: number, y: number, share: number): boolean {
    x *= x * this.#perSquareX;
    y *= y * this.#perSquareY;
    share *= share;
    return this.round ? x + y < share : x < share && y < share;
  }

  /** The nearest place that a path may go. */
  within(x: number, y: number): Point {
    const reach = this.pathReach;
    if (!this.round) return [clamp(x, reach * this.halfWidths[0]), clamp(y, reach * this.halfWidths[1])];
    const excess = Math.max(1, this.outward(x, y) / reach);
    return [x / excess, y / excess];
  }
}
