import {
  CHOICES,
  lapSeconds,
  largestSize,
  LIST,
  namedPath,
  type Path,
  PATHS,
  SHOW,
  WAYPOINTS,
  waypointPath,
} from "../../../shared/paths.js";
import type { Result } from "../../../shared/protocol.js";
import { Entry } from "../../../shared/show-index.js";
import { EXTENT_UNIT, glideSeconds, largestDrawingSize, STEP_KINDS } from "../../../shared/show.js";
import type { Waypoint } from "../../../shared/waypoints.js";
import type { StoredShow } from "../../storage/stored-show.js";
import type { Plate } from "../plate.js";

/** All that the rig can follow, fitted to its plate. A path or a drawing goes by its first byte in a step. */
export class Repertoire {
  readonly waypoints: readonly Waypoint[] | undefined;
  readonly show: StoredShow;
  /** With no waypoints, theirs stays in the middle. */
  readonly paths: readonly Path[];
  readonly glideSeconds: number;
  readonly #entries: Uint16Array;
  readonly #laps: readonly number[];
  readonly #sizes: readonly number[];
  readonly #drawingSizes: number[] = [];

  constructor({ outline, settings }: Plate, waypoints: readonly Waypoint[] | undefined, show: StoredShow) {
    this.waypoints = waypoints;
    this.show = show;
    this.paths = PATHS.map((name) => {
      if (name === "waypoints" && waypoints) return waypointPath(waypoints, outline);
      return namedPath(name === "waypoints" ? "setpoint" : name, outline.halfWidths);
    });
    this.glideSeconds = glideSeconds(outline, settings);
    this.#laps = PATHS.map((name) => lapSeconds(name, waypoints));
    this.#sizes = PATHS.map((name) => largestSize(name, outline, waypoints));
    const entries = (this.#entries = show.entries);
    for (let at = Entry.extent; at < entries.length; at += Entry.fields)
      this.#drawingSizes.push(
        largestDrawingSize([entries[at] * EXTENT_UNIT, entries[at + 1] * EXTENT_UNIT], outline),
      );
  }

  /** Whether it was made for these waypoints, and for the drawings that are stored now. */
  isCurrent(waypoints: readonly Waypoint[] | undefined): boolean {
    return waypoints === this.waypoints && this.#entries === this.show.entries;
  }

  /** Why one of the `CHOICES` cannot be followed, or "ok". */
  check(choice: number): Result {
    if (choice === WAYPOINTS) return this.waypoints ? "ok" : "no-waypoints";
    if (choice === SHOW || choice === LIST)
      return (choice === SHOW ? this.show.steps : this.show.list).count > 0 ? "ok" : "no-show";
    return choice < SHOW ? "ok" : "bad-request";
  }

  /** The next of the `CHOICES` that can be followed. */
  after(choice: number): number {
    do choice = (choice + 1) % CHOICES.length;
    while (this.check(choice) !== "ok");
    return choice;
  }

  /** In s, at a speed of 100%. */
  lapOf(kind: number): number {
    if (kind < STEP_KINDS.firstDrawing) return this.#laps[kind];
    const at = (kind - STEP_KINDS.firstDrawing) * Entry.fields;
    return (this.#entries[at + Entry.count] * this.#entries[at + Entry.interval]) / 1000;
  }

  /** A size, as a factor, as far as the plate has room for it. */
  fit(kind: number, size: number): number {
    const drawing = kind - STEP_KINDS.firstDrawing;
    const largest = drawing < 0 ? this.#sizes[kind] : this.#drawingSizes[drawing];
    return size < largest ? size : largest;
  }
}
