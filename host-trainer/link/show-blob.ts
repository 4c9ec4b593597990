// A show as the rig stores it. docs/protocol.md has the layout.
import { MAGIC } from "../../shared/blob.js";
import { crc32 } from "../../shared/checksums.js";
import type { Point } from "../../shared/corner-map.js";
import { clamp } from "../../shared/numbers.js";
import { PATHS } from "../../shared/paths.js";
import { decodeShowIndex, Entry } from "../../shared/show-index.js";
import {
  type Drawing,
  EXTENT_UNIT,
  POINT_UNIT,
  REPEATED_POINTS,
  type Show,
  SHOW_BYTES,
  SHOW_STORE,
  SHOW_VERSION,
  type ShowStep,
  STEP_KINDS,
} from "../../shared/show.js";

/** Keeps a number that was read from a blob from being rounded up again. */
const HAIR = 1e-6;

const u16 = (value: number): number[] => [value & 255, (value >> 8) & 255];

/** The steps must name only built-in paths and these drawings. */
export function encodeSteps(steps: readonly ShowStep[], drawings: readonly Drawing[]): Uint8Array {
  return Uint8Array.from(
    steps.flatMap((step) => {
      if ("rest" in step) return [STEP_KINDS.rest, ...u16(step.rest), 0];
      const drawing = drawings.findIndex(({ name }) => name === step.path);
      const kind =
        drawing < 0 ? PATHS.findIndex((name) => name === step.path) : STEP_KINDS.firstDrawing + drawing;
      if (kind < 0) throw new Error(`There is no path ${step.path}.`);
      return [kind, step.size, step.speed, step.laps];
    }),
  );
}

/** The show must be within `SHOW_LIMITS`. */
export function encodeShow({ drawings, steps }: Show): Uint8Array {
  const front = [
    ...u16(MAGIC),
    SHOW_STORE,
    SHOW_VERSION,
    drawings.length,
    steps.length,
    ...encodeSteps(steps, drawings),
  ];
  const start = front.length + drawings.length * SHOW_BYTES.drawing;
  const rest: number[] = [];
  for (const { name, interval, points, extent } of drawings) {
    const units = extent.map((half) => Math.max(1, Math.ceil(half / EXTENT_UNIT - HAIR)));
    front.push(...[start + rest.length, points.length, Math.round(1000 * interval), ...units].flatMap(u16));
    for (let i = -1; i < points.length + REPEATED_POINTS - 1; i++) {
      const point = points[(i + points.length) % points.length];
      rest.push(
        ...point.flatMap((place, axis) =>
          u16(Math.round(clamp(place / (units[axis] * EXTENT_UNIT), 1) / POINT_UNIT)),
        ),
      );
    }
    const letters = new TextEncoder().encode(name);
    rest.push(letters.length, ...letters);
  }
  const blob = new Uint8Array(start + rest.length + SHOW_BYTES.checksum);
  const end = blob.length - SHOW_BYTES.checksum;
  blob.set(front);
  blob.set(rest, start);
  new DataView(blob.buffer).setInt32(end, crc32(blob, 0, end), true);
  return blob;
}

function decodeDrawing(blob: Uint8Array, entry: Uint16Array): Drawing {
  const view = new DataView(blob.buffer, blob.byteOffset, blob.length);
  const [offset, count] = [entry[Entry.offset], entry[Entry.count]];
  const extent: Point = [entry[Entry.extent] * EXTENT_UNIT, entry[Entry.extent + 1] * EXTENT_UNIT];
  const place = (i: number, axis: number): number =>
    view.getInt16(offset + (i + 1) * SHOW_BYTES.point + 2 * axis, true) * POINT_UNIT * extent[axis];
  const nameAt = offset + (count + REPEATED_POINTS) * SHOW_BYTES.point;
  return {
    name: new TextDecoder().decode(blob.subarray(nameAt + 1, nameAt + 1 + blob[nameAt])),
    interval: entry[Entry.interval] / 1000,
    points: Array.from({ length: count }, (_, i) => [place(i, 0), place(i, 1)]),
    extent,
  };
}

/** Throws unless the blob is whole, and of a version that this program knows. */
export function decodeShow(blob: Uint8Array): Show {
  const end = blob.length - SHOW_BYTES.checksum;
  if (
    end < SHOW_BYTES.head ||
    new DataView(blob.buffer, blob.byteOffset).getInt32(end, true) !== crc32(blob, 0, end)
  )
    throw new Error("wrong checksum");
  const index = decodeShowIndex(blob, blob.length);
  const drawings = Array.from({ length: index.entries.length / Entry.fields }, (_, i) =>
    decodeDrawing(blob, index.entries.subarray(i * Entry.fields)),
  );
  const steps = Array.from({ length: index.steps.length / SHOW_BYTES.step }, (_, i): ShowStep => {
    const [kind, size, speed, laps] = index.steps.subarray(i * SHOW_BYTES.step);
    if (kind === STEP_KINDS.rest) return { rest: size + 256 * speed };
    const drawing = kind - STEP_KINDS.firstDrawing;
    return { path: drawing < 0 ? PATHS[kind] : drawings[drawing].name, size, speed, laps };
  });
  return { drawings, steps };
}
