import { type Circle, type Picture, within } from "./picture.js";

/** The close-up reaches this many radii from the circle's centre. */
const REACH = 2.5;
const RING = [0, 224, 138];

/** A square picture of `size` pixels that shows the circle, drawn as a ring, and what is around it. */
export function closeUp({ data, width, height }: Picture, circle: Circle, size: number): Picture {
  const shown = new Uint8ClampedArray(4 * size * size).fill(255);
  const pitch = (2 * REACH * circle.radius) / size;
  const ringWidth = pitch * Math.max(1, size / 50);
  const nearest = (place: number, end: number): number => within(Math.round(place), 0, end - 1);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      const [dx, dy] = [column, row].map((place) => (place + 0.5 - size / 2) * pitch);
      const from = 4 * (nearest(circle.y + dy, height) * width + nearest(circle.x + dx, width));
      const outside = Math.hypot(dx, dy) - circle.radius;
      const onRing = outside >= 0 && outside < ringWidth;
      shown.set(onRing ? RING : data.subarray(from, from + 3), 4 * (row * size + column));
    }
  }
  return { data: shown, width: size, height: size };
}
