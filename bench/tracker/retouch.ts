// Footage seldom lacks its ball or has a second one, so these are painted. Each returns a new picture.
import {
  type Circle,
  distance,
  type Picture,
  type Point,
  readColour,
  within,
} from "../../host-trainer/vision/picture.js";
import type { Colour } from "./stage.js";

/** Fills the ball, and its blurred outline, from the colours around it. */
export function paintedOut(picture: Picture, ball: Circle): Picture {
  const radius = 1.3 * ball.radius + 1.5;
  const border = Array.from({ length: 24 }, (_, k) => {
    const angle = (2 * Math.PI * k) / 24;
    const place = { x: ball.x + (radius + 1) * Math.cos(angle), y: ball.y + (radius + 1) * Math.sin(angle) };
    return { place, colour: colourAt(picture, place) };
  });
  return painted(picture, { ...ball, radius }, (pixel) => {
    const sum = new Float32Array(3);
    let total = 0;
    for (const { place, colour } of border) {
      const weight = 1 / (distance(place, pixel) ** 3 + 1);
      total += weight;
      for (let channel = 0; channel < 3; channel++) sum[channel] += weight * colour[channel];
    }
    return sum.map((level) => level / total);
  });
}

/** With a copy of the `ball` of the picture `source` at `place`. */
export function withTwin(picture: Picture, place: Point, source: Picture, ball: Circle): Picture {
  return painted(picture, { ...place, radius: ball.radius }, ({ x, y }) =>
    colourAt(source, { x: ball.x + x - place.x, y: ball.y + y - place.y }),
  );
}

export function underLight(picture: Picture, light: Colour): Picture {
  const data = new Uint8ClampedArray(picture.data);
  for (let channel = 0; channel < 3; channel++)
    for (let at = channel; at < data.length; at += 4) data[at] *= light[channel];
  return { ...picture, data };
}

function colourAt(picture: Picture, { x, y }: Point): Float32Array {
  const colour = new Float32Array(3);
  readColour(picture, x, y, colour, 0);
  return colour;
}

function painted(picture: Picture, disc: Circle, colourOf: (pixel: Point) => Float32Array): Picture {
  const { width, height } = picture;
  const data = new Uint8ClampedArray(picture.data);
  const reach = disc.radius + 1;
  for (let y = Math.max(0, Math.ceil(disc.y - reach)); y < Math.min(height, disc.y + reach); y++)
    for (let x = Math.max(0, Math.ceil(disc.x - reach)); x < Math.min(width, disc.x + reach); x++) {
      const cover = within(disc.radius + 0.5 - distance(disc, { x, y }), 0, 1);
      if (cover === 0) continue;
      const at = 4 * (y * width + x);
      colourOf({ x, y }).forEach(
        (level, channel) => (data[at + channel] += cover * (level - data[at + channel])),
      );
    }
  return { data, width, height };
}
