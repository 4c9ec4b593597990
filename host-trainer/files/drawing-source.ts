// What a drawing is made from, read and checked as far as that can be without a rig.
import { basename, extname } from "node:path";
import type { Point } from "../../shared/corner-map.js";
import type { Sketch } from "../drawing/sketch.js";
import { readSvg, SVG_LIMITS } from "../drawing/svg/read-svg.js";
import { startOf, withBytes } from "../text/bytes.js";
import { formatOf } from "../text/formats.js";
import { textOf } from "../text/read.js";
import { gunzipped } from "../text/unpack.js";
import { isSvgFile } from "./file-kinds.js";
import { shown } from "./typed-values.js";
import { type FileWaypoint, readWaypointsFile } from "./waypoints-file.js";

/** A drawing as a rig had it, which needs no planning. In s and m. */
export interface Timed {
  interval: number;
  points: Point[];
  extent?: Point;
}

export type DrawingSource = {
  /** What it should be called on the rig. */
  name: string;
  /** Stands for it at the start of a message. */
  origin: string;
} & ({ sketch: Sketch } | { text: string } | { points: FileWaypoint[] } | { timed: Timed });

function readSvgFile(path: string): Sketch {
  const text = withBytes(path, "drawing", SVG_LIMITS.bytes, (bytes) => {
    const plain = formatOf(startOf(bytes)) === "gzip" ? gunzipped(bytes, SVG_LIMITS.bytes) : bytes;
    return [...textOf(plain)()].join("");
  });
  return readSvg(text, path);
}

/** An SVG file, or else a table of points. */
export function fileSource(path: string): DrawingSource {
  const names = { name: basename(path, extname(path)), origin: path };
  return isSvgFile(path)
    ? { ...names, sketch: readSvgFile(path) }
    : { ...names, points: readWaypointsFile(path) };
}

export function textSource(text: string): DrawingSource {
  return { name: text, origin: `The text ${shown(text)}`, text };
}
