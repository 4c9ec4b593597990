import type { Point } from "../../shared/corner-map.js";
import { FrameWriter } from "../../shared/link-frame.js";
import { SIGHTING } from "../../shared/protocol.js";

const NUMBER = String.raw`(-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)`;
const LINE = new RegExp(String.raw`\$(?:none|${NUMBER}, ?${NUMBER})$`);
/** No sighting is longer, so no more of an unfinished line is kept. */
const MAX_LINE = 64;

export const SIGHTING_FORM =
  "Each line must be $COLUMN,ROW in pixels, such as $158.4,103.9, or $none when there is no ball.";

/** What one line says: where the ball is, or that there is none. */
export interface Sighting {
  pixel?: Point;
}

/** The link's frame for a ball at that column and row, or for none. */
export function sightingFrame(pixel?: Point): Uint8Array {
  const frame = new FrameWriter().begin(SIGHTING, 0);
  if (pixel) frame.f32(pixel[0]).f32(pixel[1]);
  return frame.bytes.slice(0, frame.finish());
}

/** Reads a tracker's lines, however they are split. */
export class SightingLines {
  #unfinished = "";

  /** The sightings that `text` completes. `onOther` gets the start of each other line that is not empty. */
  sightingsIn(text: string, onOther?: (line: string) => void): Sighting[] {
    const lines = (this.#unfinished + text).split(/[\r\n]/);
    this.#unfinished = lines.pop() ?? "";
    if (this.#unfinished.length > MAX_LINE) {
      onOther?.(this.#unfinished.slice(0, MAX_LINE));
      this.#unfinished = this.#unfinished.slice(-MAX_LINE);
    }
    const sightings: Sighting[] = [];
    for (const line of lines) {
      const match = LINE.exec(line.slice(-MAX_LINE));
      if (match) sightings.push(match[0] === "$none" ? {} : { pixel: [Number(match[1]), Number(match[2])] });
      else if (line.trim()) onOther?.(line.slice(0, MAX_LINE));
    }
    return sightings;
  }

  /** The link's frame for each of those. */
  framesOf(text: string): Uint8Array[] {
    return this.sightingsIn(text).map(({ pixel }) => sightingFrame(pixel));
  }
}
