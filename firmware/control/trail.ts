/** The last sightings of one object, in m and ms. */
export class Trail {
  x = 0;
  y = 0;
  /** In m/ms, over the last two intervals. */
  slopeX = 0;
  slopeY = 0;
  /** Since the last sighting. */
  age = 0;
  /** Sightings so far. Set it to 0 to start anew. */
  length = 0;
  #lastMoveX = 0;
  #lastMoveY = 0;
  #lastInterval = 0;

  /** How far a sighting `age` ago lies from where the trail leads, along the worse axis. */
  miss(x: number, y: number, age: number): number {
    const interval = this.age - age;
    const missX = x - this.x - this.slopeX * interval;
    const missY = y - this.y - this.slopeY * interval;
    return Math.max(missX, -missX, missY, -missY);
  }

  add(x: number, y: number, age: number): void {
    if (this.length++ === 0) {
      this.slopeX = this.slopeY = this.#lastMoveX = this.#lastMoveY = this.#lastInterval = 0;
    } else {
      const interval = Math.max(1, this.age - age);
      const span = interval + this.#lastInterval;
      this.slopeX = (x - this.x + this.#lastMoveX) / span;
      this.slopeY = (y - this.y + this.#lastMoveY) / span;
      this.#lastMoveX = x - this.x;
      this.#lastMoveY = y - this.y;
      this.#lastInterval = interval;
    }
    this.x = x;
    this.y = y;
    this.age = age;
  }
}
