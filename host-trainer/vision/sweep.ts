import { type Picture, type Region, wholeOf } from "./picture.js";
import { cellSizeFor } from "./search.js";

/** The cells that one picture's search may take, which is about 3 ms of work. */
const MOST_CELLS = 110_000;

/** Goes through the whole picture, in bands if the ball is so small that all of it at once would hold up the next picture. */
export class Sweep {
  #turn = 0;

  next(picture: Picture, radius: number): Region {
    const bands = Math.ceil((picture.width * picture.height) / cellSizeFor(radius) ** 2 / MOST_CELLS);
    const band = this.#turn++ % bands;
    const height = picture.height / bands;
    return { ...wholeOf(picture), top: band * height, bottom: (band + 1) * height };
  }
}
