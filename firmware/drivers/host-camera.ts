import type { Sensor, Sighting } from "./sensor.js";

/** A camera on the host, whose sightings the link hands over. With no host it is silent. */
export class HostCamera implements Sensor {
  column = 0;
  row = 0;
  #sighting: Sighting = "nothing";
  readonly #scale: number;

  constructor(scale = 1) {
    this.#scale = scale;
  }

  /** Takes the payload of a `SIGHTING` frame. */
  receive(view: DataView, at: number, length: number): void {
    if (length < 8) this.#sighting = "no-ball";
    else this.see(view.getFloat32(at, true), view.getFloat32(at + 4, true));
  }

  /** What is not a number stands for no ball. */
  see(column: number, row: number): void {
    this.#sighting = "no-ball";
    if (!Number.isFinite(column + row)) return;
    this.column = column * this.#scale;
    this.row = row * this.#scale;
    this.#sighting = "ball";
  }

  sample(): Sighting {
    const sighting = this.#sighting;
    this.#sighting = "nothing";
    return sighting;
  }

  close(): void {
    // It has no pins.
  }
}
