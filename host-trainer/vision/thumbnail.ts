import { type Circle, type Picture, readColour } from "./picture.js";

/** A thumbnail's width and height, in pixels. */
export const SIDE = 16;

/** A small picture of the rectangle of this size around a point. */
export function thumbnailOf(picture: Picture, x: number, y: number, width: number, height = width): Picture {
  const data = new Uint8ClampedArray(4 * SIDE * SIDE);
  const colour = new Float32Array(3);
  const offset = (index: number): number => (index + 0.5) / SIDE - 0.5;
  for (let row = 0, at = 0; row < SIDE; row++)
    for (let column = 0; column < SIDE; column++, at += 4) {
      readColour(picture, x + width * offset(column), y + height * offset(row), colour, 0);
      for (let channel = 0; channel < 3; channel++) data[at + channel] = colour[channel];
    }
  return { data, width: SIDE, height: SIDE };
}

export function sceneThumbnail(picture: Picture): Picture {
  const { width, height } = picture;
  return thumbnailOf(picture, (width - 1) / 2, (height - 1) / 2, width, height);
}

/** Where the ball is in a thumbnail that is this many of its diameters wide. */
export function ballInThumbnail(diameters: number): Circle {
  return { x: (SIDE - 1) / 2, y: (SIDE - 1) / 2, radius: SIDE / 2 / diameters };
}

/** Red, green and blue for each pixel, in base64. */
export function encodeThumbnail({ data }: Picture): string {
  return btoa(String.fromCharCode(...data.filter((_, at) => at % 4 < 3)));
}

export function decodeThumbnail(text: string): Picture {
  const bytes = atob(text);
  const data = new Uint8ClampedArray(4 * SIDE * SIDE);
  for (let at = 0; at < bytes.length; at++) data[at + Math.floor(at / 3)] = bytes.charCodeAt(at);
  return { data, width: SIDE, height: SIDE };
}
