// Shows the circle that was taken for the ball.
import { toPng } from "../node/video/png.js";
import { writeAtomic } from "../text/write.js";
import { closeUp } from "../vision/close-up.js";
import type { Circle, Picture } from "../vision/picture.js";
import { keepPassingLine } from "./output.js";

/** In characters across. Each holds two pixels, one above the other. */
const SIZE = 32;
const SAVED_PIXELS = 320;

export function circleWords({ x, y, radius }: Circle): string {
  return `a circle ${Math.round(2 * radius)} pixels across, at ${Math.round(x)},${Math.round(y)}`;
}

export async function saveCloseUp(path: string, picture: Picture, circle: Circle): Promise<void> {
  writeAtomic(path, await toPng(closeUp(picture, circle, SAVED_PIXELS)));
}

/** Draws it on stderr, if that is a terminal with enough colours. */
export function showCloseUp(picture: Picture, circle: Circle): void {
  const { stderr } = process;
  if (!stderr.isTTY || !stderr.hasColors(256)) return;
  const { data } = closeUp(picture, circle, SIZE);
  const exact = stderr.hasColors(2 ** 24);
  function colour(column: number, row: number): string {
    const levels = [...data.subarray(4 * (row * SIZE + column)).subarray(0, 3)];
    // The 256 colours hold a cube of six levels a side, from number 16.
    return exact
      ? `2;${levels.join(";")}`
      : `5;${16 + levels.reduce((sum, level) => 6 * sum + Math.max(0, Math.round((level - 55) / 40)), 0)}`;
  }
  keepPassingLine();
  for (let row = 0; row < SIZE; row += 2) {
    const cells = Array.from(
      { length: SIZE },
      (_, column) => `\x1b[38;${colour(column, row)};48;${colour(column, row + 1)}m▀`,
    );
    stderr.write(`${cells.join("")}\x1b[0m\n`);
  }
}
