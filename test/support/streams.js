import fc from "fast-check";

/** For `fc.assert`: the same cases on every run. */
export const SEEDED = { seed: 1, numRuns: 300 };

/** The sizes of the pieces in which bytes arrive. */
export const splits = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 10 });

/** Random bytes, rich in `marks`, which a parser takes for the start of something. */
export function noiseWith(marks) {
  return fc.array(fc.oneof(fc.integer({ min: 0, max: 255 }), fc.constantFrom(...marks)), {
    maxLength: 300,
    size: "max",
  });
}

/** A port that hands out `bytes` in pieces of `sizes`, round and round, and keeps what is written to it. */
export function fakePort(bytes, sizes = [Infinity]) {
  let reads = 0;
  return {
    unread: [...bytes],
    written: [],
    read(into, offset, count) {
      const piece = this.unread.splice(0, Math.min(count, sizes[reads++ % sizes.length]));
      into.set(piece, offset);
      return piece.length;
    },
    write(sent, count) {
      this.written.push([...sent.subarray(0, count)]);
    },
  };
}

export const fromHex = (text) => [...Buffer.from(text.replace(/\s/g, ""), "hex")];
