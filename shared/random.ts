const MODULUS = 2147483647;

/** A seeded Lehmer generator. It gives the same sequence on every engine and allocates nothing. */
export class Random {
  #state: number;

  constructor(seed: number) {
    // Neighbouring seeds are hashed apart, or their sequences would be multiples of each other.
    let hash = Math.imul(seed + 1, 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
    this.#state = (((hash ^ (hash >>> 13)) >>> 0) % (MODULUS - 1)) + 1;
  }

  uniform(low = 0, high = 1): number {
    this.#state = (this.#state * 48271) % MODULUS;
    return low + ((high - low) * this.#state) / MODULUS;
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}
