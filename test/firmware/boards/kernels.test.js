import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { beforeAll, describe, expect, test } from "vitest";
import { runMcconfig, withSources } from "../../../host-trainer/toolchain/build.js";
import { FROM_SOURCE, sdkEnvironment } from "../../../host-trainer/toolchain/sdk.js";
import * as checksums from "../../../shared/checksums.js";
import * as vectors from "../../../shared/vectors.js";
import { BUILD_TIMEOUT_MS, describeUnless, missing } from "../../support/sdk.js";

/** Runs on both sides, so it uses nothing from outside itself. */
function exercise({ dotAt, addScaled, addSquare, advanceChain, dotRing, crc32, byteSum }) {
  let seed = 1;
  const next = () => (seed = (seed * 16807) % 2147483647);
  const some = (length) => Float64Array.from({ length: length + 3 }, () => 1e8 / next() - 0.1).subarray(3);
  return [0, 1, 7, 24].map((count) => {
    const [a, b, triangle] = [some(count + 2), some(2 * count + 2), some((count * (count + 1)) / 2)];
    const offsets = Uint32Array.from(a, () => next() % b.length);
    const bytes = Uint8Array.from(b, next).subarray(1);
    const sums = [dotAt(a, 2, b, 1, count), dotRing(a, offsets, b, b.length - 1), dotRing(a, offsets, b, 0)];
    addScaled(a, 1, b, 2, count, -0.3);
    addSquare(triangle, some(count));
    advanceChain(a, a, 1, 1, count, 0.8, 3);
    advanceChain(b, some(b.length), 2 * count, -2, count, 0.7, 0.1);
    const checks = [crc32(bytes), crc32(bytes, 1), crc32(bytes, 1, count), byteSum(bytes, 1, count)];
    return [...sums, ...a, ...b, ...triangle, ...checks, crc32(bytes, 1, count, checks[0])];
  });
}

function misuse({ dotAt, addScaled, addSquare, advanceChain, dotRing, crc32 }) {
  const four = new Float64Array(8).subarray(2, 6);
  return [
    () => dotAt(four, 1, four, 0, 4),
    () => addScaled(four, -1, four, 0, 2, 1),
    () => addSquare(four, four),
    () => advanceChain(four, four, 2, -1, 4, 0.5, 1),
    () => dotRing(four, Uint32Array.of(0, 1, 2, 8), four, 0),
    () => crc32(new Uint8Array(4), 0, 5),
    () => dotAt([1], 0, four, 0, 1),
    () => dotAt(new Float32Array(4), 0, four, 0, 1),
    () => dotAt(four),
  ].map((call) => {
    try {
      return call();
    } catch (error) {
      return error.name;
    }
  });
}

describeUnless(describe, missing.linux)("the C kernels, in the Linux build", () => {
  let inC;
  beforeAll(async () => {
    // The program prints what its main module throws.
    const main = `
      import * as checksums from "../shared/checksums.js";
      import * as vectors from "../shared/vectors.js";
      const kernels = { ...checksums, ...vectors };
      throw JSON.stringify([Object.keys(kernels), (${exercise})(kernels), (${misuse})(kernels)]);`;
    inC = await withSources(async (folder) => {
      writeFileSync(join(folder, `firmware/main.${FROM_SOURCE ? "ts" : "js"}`), main);
      const program = spawn(await runMcconfig("linux", folder, sdkEnvironment()), [join(folder, "ports")]);
      const [line] = await once(createInterface(program.stderr), "line");
      program.kill();
      return JSON.parse(line);
    });
  }, BUILD_TIMEOUT_MS);

  test("give the same bits as their twins", () => {
    const twins = { ...checksums, ...vectors };
    expect(inC[0].sort()).toEqual(Object.keys(twins).sort());
    expect(inC[1]).toEqual(exercise(twins));
  });

  test("refuse a place outside an array, and an array of another kind", () => {
    expect(inC[2]).toEqual([...Array(6).fill("RangeError"), ...Array(3).fill("TypeError")]);
  });
});
