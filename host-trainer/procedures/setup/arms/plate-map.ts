import { CornerMap, CORNERS, type Point } from "../../../../shared/corner-map.js";
import { type Lens, PERFECT_LENS } from "../../../../shared/lens.js";
import type { Settings } from "../../../../shared/settings.js";

/** Between the sensor's pixels and the plate, both ways. */
export class PlateMap {
  /** The pixels of the four corners. On a round plate, those of the square around it. */
  readonly corners: readonly Point[];
  readonly halfWidths: Point;
  readonly lens: Lens;
  readonly #map: CornerMap;

  constructor(corners: readonly Point[], halfWidths: Point, lens = PERFECT_LENS) {
    this.corners = corners;
    this.halfWidths = halfWidths;
    this.lens = lens;
    this.#map = new CornerMap(corners, halfWidths, lens);
  }

  /** In m from the centre. */
  placeOf([column, row]: Point): Point {
    this.#map.locate(column, row);
    return [this.#map.x, this.#map.y];
  }

  /** By Newton's method. */
  pixelOf([x, y]: Point): Point {
    let [column, row] = [0, 1].map((i) => (this.corners[0][i] + this.corners[2][i]) / 2);
    for (let round = 0; round < 12; round++) {
      const here = this.placeOf([column, row]);
      const [a, c] = this.placeOf([column + 1, row]).map((value, i) => value - here[i]);
      const [b, d] = this.placeOf([column, row + 1]).map((value, i) => value - here[i]);
      column += (d * (x - here[0]) - b * (y - here[1])) / (a * d - b * c);
      row += (a * (y - here[1]) - c * (x - here[0])) / (a * d - b * c);
    }
    return [column, row];
  }

  /** A push on a ball near the centre, as another map of the same plate has it. */
  carry([x, y]: Point, other: PlateMap): Point {
    const small = 0.01;
    const [from, to] = [-small, small].map((share) => other.placeOf(this.pixelOf([share * x, share * y])));
    return [(to[0] - from[0]) / (2 * small), (to[1] - from[1]) / (2 * small)];
  }

  /** The map whose corners lie at these places of this one. */
  moved(places: readonly Point[]): PlateMap {
    return new PlateMap(
      places.map((place) => this.pixelOf(place)),
      this.halfWidths,
      this.lens,
    );
  }
}

export function withMap(settings: Settings, { corners, lens }: Pick<PlateMap, "corners" | "lens">): Settings {
  const mapped: Settings = { ...settings };
  CORNERS.forEach((corner, i) => {
    [mapped[`calibration.${corner}.column`], mapped[`calibration.${corner}.row`]] = corners[i];
  });
  for (const part of ["column", "row", "barrel"] as const) mapped[`calibration.lens.${part}`] = lens[part];
  return mapped;
}
