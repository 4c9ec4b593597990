/** The points of one variable, in the order of the file. */
export class Series {
  readonly name: string;
  unit?: string;
  length = 0;
  /** How many of its points have a stamp. */
  stamped = 0;
  /** ms, or NaN. This and the next two have room beyond `length`. */
  stamps: Float64Array = new Float64Array(64);
  values: Float64Array = new Float64Array(64);
  lines: Uint32Array = new Uint32Array(64);

  constructor(name: string) {
    this.name = name;
  }

  add(stamp: number, value: number, line: number): void {
    if (this.length === this.lines.length) {
      this.stamps = copied(this.stamps, new Float64Array(2 * this.length));
      this.values = copied(this.values, new Float64Array(2 * this.length));
      this.lines = copied(this.lines, new Uint32Array(2 * this.length));
    }
    if (!Number.isNaN(stamp)) this.stamped++;
    this.stamps[this.length] = stamp;
    this.values[this.length] = value;
    this.lines[this.length++] = line;
  }

  get hasStamps(): boolean {
    return this.stamped > this.length / 2;
  }
}

function copied<T extends Float64Array | Uint32Array>(from: T, to: T): T {
  to.set(from);
  return to;
}
