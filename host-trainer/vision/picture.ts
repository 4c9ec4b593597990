/** Red, green, blue and alpha for each pixel, row by row, as in a canvas's `ImageData`. */
export interface Picture {
  data: Uint8Array | Uint8ClampedArray;
  width: number;
  height: number;
}

/** In pixels. The centre of the top left pixel is 0,0. */
export interface Point {
  x: number;
  y: number;
}

export interface Circle extends Point {
  radius: number;
}

/** In pixels. It may reach beyond the picture. */
export interface Region {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export function distance(a: Point, b: Point): number {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
}

export function squareAround({ x, y }: Point, reach: number): Region {
  return { left: x - reach, top: y - reach, right: x + reach + 1, bottom: y + reach + 1 };
}

export function wholeOf({ width, height }: Picture): Region {
  return { left: 0, top: 0, right: width, bottom: height };
}

export function contains({ width, height }: Picture, x: number, y: number): boolean {
  return x >= -0.5 && y >= -0.5 && x <= width - 0.5 && y <= height - 0.5;
}

export function within(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

/** Writes the red, green and blue of a point between pixels at `colours[at]`. Beyond its edge, a picture repeats that edge. */
export function readColour(picture: Picture, x: number, y: number, colours: Float32Array, at: number): void {
  const { data, width, height } = picture;
  const column = within(x, 0, width - 1.001);
  const row = within(y, 0, height - 1.001);
  const across = column - (column | 0);
  const down = row - (row | 0);
  const above = 4 * ((row | 0) * width + (column | 0));
  const below = above + 4 * width;
  for (let channel = 0; channel < 3; channel++) {
    const upper = data[above + channel] + across * (data[above + 4 + channel] - data[above + channel]);
    const lower = data[below + channel] + across * (data[below + 4 + channel] - data[below + channel]);
    colours[at + channel] = upper + down * (lower - upper);
  }
}

/** Between the colours that start at `colours[a]` and `colours[b]`. */
export function squaredDifference(colours: Float32Array, a: number, b: number): number {
  const red = colours[a] - colours[b];
  const green = colours[a + 1] - colours[b + 1];
  const blue = colours[a + 2] - colours[b + 2];
  return red * red + green * green + blue * blue;
}
