import type { Point } from "../../shared/corner-map.js";
import { FrameWriter } from "../../shared/link-frame.js";
import { SIGHTING } from "../../shared/protocol.js";

const LINE = /\$(?:none|(\d+\.?\d*|\.\d+),(\d+\.?\d*|\.\d+))$/;
/** No sighting is longer, so no more of an unfinished line is kept. */
const MAX_LINE = 64;

/** The link's frame for a ball at that column and row, or for none. */
export function sightingFrame(pixel?: Point): Uint8Array {
  const frame = new FrameWriter().begin(SIGHTING, 0);
  if (pixel) frame.f32(pixel[0]).f32(pixel[1]);
  return frame.bytes.slice(0, frame.finish());
}

/** Turns a text camera's lines, however they are split, into the link's frames. */
export class SightingLines {
  #unfinished = "";

  /** One frame for each sighting that `text` completes. */
  framesOf(text: string): Uint8Array[] {
    return this.#linesOf(text).flatMap((line) => this.#frameOf(line) ?? []);
  }

  /** The last of those frames, without the work for the others. */
  newestFrameOf(text: string): Uint8Array | undefined {
    return this.#frameOf(this.#linesOf(text).findLast((line) => LINE.test(line)) ?? "");
  }

  #linesOf(text: string): string[] {
    const lines = (this.#unfinished + text).split(/[\r\n]/).map((line) => line.slice(-MAX_LINE));
    this.#unfinished = lines.pop() ?? "";
    return lines;
  }

  #frameOf(line: string): Uint8Array | undefined {
    const match = LINE.exec(line);
    if (!match) return undefined;
    return sightingFrame(match[0] === "$none" ? undefined : [Number(match[1]), Number(match[2])]);
  }
}
