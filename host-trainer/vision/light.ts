import type { Picture } from "./picture.js";
import { type Gain, median } from "./samples.js";

/** Added to each level, so that the noise in black pixels does not pass for a change. */
const BLACK = 8;
/** A smaller change in every channel is within what the ball's model allows for. */
const NOTICEABLE = 0.06;

/** How the light has changed between two thumbnails of the scene. A median is not moved by a hand, or by the ball. */
export function changeOfLight(before: Picture, after: Picture): Gain {
  const ratios = new Float32Array(before.width * before.height);
  const gainOf = (channel: number): number =>
    median(
      ratios.map((_, k) => (after.data[4 * k + channel] + BLACK) / (before.data[4 * k + channel] + BLACK)),
    );
  return [gainOf(0), gainOf(1), gainOf(2)];
}

export function differs(a: Gain, b: Gain): boolean {
  return a.some((gain, channel) => Math.abs(Math.log(gain / b[channel])) > NOTICEABLE);
}
