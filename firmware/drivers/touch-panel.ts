import { PANEL_SPAN } from "../../shared/protocol.js";
import type { Divider, Io } from "../board.js";
import type { Sensor, Sighting } from "./sensor.js";

/** The ball is gone after this long with no contact. A light one skips for less, and the loop coasts. */
const SKIP_TICKS = 3;
/** Near both minus wires, little of the sheets carries the test's current. Down to this share of the pressure will do. */
const LEAST_SHARE = 0.5;
/** Two readings of one place differ by less than this share of a sheet. */
const AGREEMENT = 0.03;

export interface TouchOptions {
  io: Io;
  plusX: number;
  minusX: number;
  plusY: number;
  minusY: number;
  settleUs: number;
  /** The least share of the supply that the sheets must take from the contact between them. */
  pressure: number;
}

function median(a: number, b: number, c: number): number {
  return a < b ? (b < c ? b : a < c ? c : a) : a < c ? a : b < c ? c : b;
}

/**
 * A 4-wire resistive panel. One sheet is a voltage divider, and the other the wiper that the ball presses onto it.
 * Unpressed, the wiper floats and reads anything, so a place counts only if it is read twice alike between two good
 * pressure tests. What a bouncing contact still gets through is left out by the median of three places.
 */
export class TouchPanel implements Sensor {
  column = 0;
  row = 0;
  readonly #divider: Divider;
  readonly #pressure: number;
  /** The last two readings of each sheet, and how many of those are recent. */
  #x1 = 0;
  #x2 = 0;
  #y1 = 0;
  #y2 = 0;
  #count = 0;
  #skipped = 0;

  constructor(options: TouchOptions) {
    const { plusX, minusX, plusY, minusY } = options;
    // With one sheet high and the other low, they differ by the whole supply unless the ball joins them.
    const test = [
      [minusY, minusX, plusY],
      [minusY, minusX, plusX],
    ] as const;
    const place = [
      [plusX, minusX, plusY],
      [plusY, minusY, plusX],
    ] as const;
    this.#pressure = options.pressure;
    this.#divider = new options.io.Divider({ ...options, plan: [...test, ...place, ...place, ...test] });
  }

  sample(): Sighting {
    const divider = this.#divider;
    const pressure = this.#pressure;
    const before = 1 - divider.measure(0) + divider.measure(1);
    if (before < LEAST_SHARE * pressure) return this.#skip();
    const firstX = divider.measure(2);
    const firstY = divider.measure(3);
    const changeX = divider.measure(4) - firstX;
    const changeY = divider.measure(5) - firstY;
    const x = firstX + changeX * 0.5;
    const y = firstY + changeY * 0.5;
    const share = x + y;
    const needed = share > 1 ? pressure : pressure * (share < LEAST_SHARE ? LEAST_SHARE : share);
    const agreed = changeX * changeX + changeY * changeY < AGREEMENT * AGREEMENT;
    if (!agreed || before < needed || 1 - divider.measure(6) + divider.measure(7) < needed)
      return this.#skip();
    const enough = this.#count === 2;
    if (enough) {
      this.column = PANEL_SPAN * median(x, this.#x1, this.#x2);
      // Rows run down a picture.
      this.row = PANEL_SPAN * (1 - median(y, this.#y1, this.#y2));
    } else this.#count++;
    this.#x2 = this.#x1;
    this.#y2 = this.#y1;
    this.#x1 = x;
    this.#y1 = y;
    this.#skipped = 0;
    return enough ? "ball" : "nothing";
  }

  close(): void {
    this.#divider.close();
  }

  #skip(): Sighting {
    if (this.#skipped < SKIP_TICKS) {
      this.#skipped++;
      return "nothing";
    }
    this.#count = 0;
    return "no-ball";
  }
}
