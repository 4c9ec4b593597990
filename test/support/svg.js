import { expect } from "vitest";
import { readSvg } from "../../host-trainer/drawing/svg/read-svg.js";
import { InputError } from "../../host-trainer/errors.js";

/** A file whose shapes are black lines. With no `attributes` it has no page, so nothing is off it. */
export const svg = (body, attributes = "") =>
  `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ${attributes}><g fill="none" stroke="black">${body}</g></svg>`;

export const read = (body, attributes) => readSvg(svg(body, attributes), "cat.svg");

/** Each stroke's points, in SVG's own coordinates with y downward, and ending at the start if it is closed. */
export const linesOf = ({ strokes }) =>
  strokes.map(({ points, closed }) => (closed ? [...points, points[0]] : points).map(([x, y]) => [x, -y]));

/** The lines as a text, such as "0,0 1,2; 5,5 6,6". */
export const spelled = (sketch) =>
  linesOf(sketch)
    .map((line) => line.map((point) => point.map((value) => Number(value.toFixed(3))).join()).join(" "))
    .join("; ");

/** The message of the "bad-drawing" error that `work` must throw. */
export function refusalOf(work) {
  try {
    work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.code).toBe("bad-drawing");
    return error.message;
  }
  throw new Error("It was not refused.");
}

export function distanceTo(lines, [x, y]) {
  let nearest = Infinity;
  for (const line of lines)
    for (let index = 1; index < line.length; index++) {
      const [x0, y0] = line[index - 1];
      const [dx, dy] = [line[index][0] - x0, line[index][1] - y0];
      const share = Math.min(1, Math.max(0, ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy) || 0));
      nearest = Math.min(nearest, (x - x0 - share * dx) ** 2 + (y - y0 - share * dy) ** 2);
    }
  return Math.sqrt(nearest);
}

export function spanOf(lines, axis) {
  const values = lines.flat().map((point) => point[axis]);
  return { low: Math.min(...values), high: Math.max(...values) };
}

/** The furthest that a point of either drawing is from the other, as a share of the first one's longer side. */
export function deviation(one, other) {
  const size = Math.max(...[0, 1].map((axis) => spanOf(one, axis).high - spanOf(one, axis).low));
  const strays = (from, to) => from.flat().map((point) => distanceTo(to, point));
  return Math.max(...strays(one, other), ...strays(other, one)) / size;
}

/** Whether a sketch is all that its type promises. */
export const isSound = ({ strokes, leftOut }) =>
  strokes.length > 0 &&
  strokes.every(({ points, closed }) => {
    const differs = ([x, y]) => x !== points[0][0] || y !== points[0][1];
    return (
      points.flat().every(Number.isFinite) && points.some(differs) && (!closed || differs(points.at(-1)))
    );
  }) &&
  leftOut.every((sentence) => /^[A-Z].*\.$/s.test(sentence));
