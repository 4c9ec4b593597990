// The front of a show's blob: its steps, and where its drawings are. The rig keeps only this in RAM.
import { MAGIC } from "./blob.js";
import { PATHS } from "./paths.js";
import { PERCENTS } from "./protocol.js";
import { REPEATED_POINTS, SHOW_BYTES, SHOW_LIMITS, SHOW_STORE, SHOW_VERSION, STEP_KINDS } from "./show.js";

export const MAX_STEPS_BYTES = SHOW_LIMITS.steps * SHOW_BYTES.step;
export const MAX_INDEX_BYTES = SHOW_BYTES.head + MAX_STEPS_BYTES + SHOW_LIMITS.drawings * SHOW_BYTES.drawing;
/** A drawing's entry, as u16 each: where its points start, how many it has, its interval in ms, and its extent. */
export const Entry = Object.freeze({ offset: 0, count: 1, interval: 2, extent: 3, fields: 5 });

export interface ShowIndex {
  readonly steps: Uint8Array;
  readonly entries: Uint16Array;
}

/** Whether the first `length` bytes are steps that a rig with this many drawings can play. It allocates nothing. */
export function arePlayable(steps: Uint8Array, length: number, drawings: number): boolean {
  if (length > MAX_STEPS_BYTES) return false;
  for (let at = 0; at < length; at += SHOW_BYTES.step) {
    const kind = steps[at];
    const size = steps[at + 1];
    const speed = steps[at + 2];
    const drawing = kind - STEP_KINDS.firstDrawing;
    if (kind === STEP_KINDS.rest) {
      if (size + speed === 0) return false;
    } else if (drawing >= drawings || (drawing < 0 && kind >= PATHS.length) || steps[at + 3] === 0)
      return false;
    else if (Math.min(size, speed) < PERCENTS.least || Math.max(size, speed) > PERCENTS.most) return false;
  }
  return true;
}

/** From the first bytes of a blob of this `length`. Throws unless all that it names lies within the blob. */
export function decodeShowIndex(front: Uint8Array, length: number): ShowIndex {
  const view = new DataView(front.buffer, front.byteOffset, front.length);
  if (view.getUint16(0, true) !== MAGIC || front[2] !== SHOW_STORE) throw new Error("not a show");
  if (front[3] !== SHOW_VERSION) throw new Error(`show version ${front[3]} is unknown`);
  const drawings = front[4];
  const stepsEnd = SHOW_BYTES.head + front[5] * SHOW_BYTES.step;
  const steps = Uint8Array.from(front.subarray(SHOW_BYTES.head, stepsEnd));
  const indexEnd = stepsEnd + drawings * SHOW_BYTES.drawing;
  if (drawings > SHOW_LIMITS.drawings || indexEnd > length) throw new Error("too many drawings");
  if (!arePlayable(steps, stepsEnd - SHOW_BYTES.head, drawings)) throw new Error("a step cannot be played");
  const entries = new Uint16Array(drawings * Entry.fields);
  for (let i = 0; i < entries.length; i++) entries[i] = view.getUint16(stepsEnd + 2 * i, true);
  for (let at = 0; at < entries.length; at += Entry.fields) {
    const count = entries[at + Entry.count];
    const end = entries[at + Entry.offset] + (count + REPEATED_POINTS) * SHOW_BYTES.point;
    if (count * entries[at + Entry.interval] === 0 || end > length) throw new Error("a drawing is cut short");
  }
  return { steps, entries };
}
