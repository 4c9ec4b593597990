import { writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../host-trainer/errors.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { readLogs, readLogTable } from "../../../host-trainer/logs/read.js";
import { readMatTable } from "../../../host-trainer/logs/table/mat/mat-table.js";
import { tempFile } from "../../support/cli.js";
import { beamRows } from "../../support/logs.js";
import { cells, complex, matFile, numbers, object, STORAGE, struct, text } from "../../support/mat.js";
import { cutUp, expectTableOrRefusal, namesOf, valuesOf } from "../../support/tables.js";

const SEED = 5;
const ROWS = beamRows({ count: 30 });
const [T, S, U] = [0, 1, 2].map((column) => ROWS.map((row) => row[column]));
const [t, s, u] = [T, S, U].map((values) => numbers(values));
const read = (variables, options) => readLogTable(tempFile("log.mat", matFile(variables, options)));
const fromPieces = (pieces) =>
  readMatTable({ chunks: () => pieces, refuse: (reason) => new InputError(reason) }, "log.mat");

const SCOPE = struct({
  time: t,
  signals: struct(
    { values: s, dimensions: numbers([1]), label: text("pos [m]") },
    { values: numbers(U, { shape: [1, 1, 30] }), dimensions: numbers([1]), label: text("") },
  ),
  blockName: text("beam/Scope"),
});

test.each([
  [
    "one matrix",
    { data: numbers([...T, ...S, ...U], { shape: [30, 3] }) },
    [undefined, undefined, undefined],
  ],
  [
    "one matrix on its side",
    { data: numbers(ROWS.flat(), { shape: [3, 30] }) },
    [undefined, undefined, undefined],
  ],
  ["vectors that lie either way", { t, x: numbers(S, { shape: [1, 30] }), u }, ["t", "x", "u"]],
  [
    "vectors among scalars, words and gains",
    { Ts: numbers([0.04]), t, by: text("Ada"), K: numbers([1, 2, 3, 4]), s, who: object("string"), u },
    ["t", "s", "u"],
  ],
  [
    "a vector and a matrix",
    { tout: t, y: numbers([...S, ...U], { shape: [30, 2] }) },
    ["tout", "y_1", "y_2"],
  ],
  [
    "a struct",
    { log: struct({ t, ball: struct({ x: s }), servo: struct({ x: u }) }) },
    ["t", "ball_x", "servo_x"],
  ],
  ["cells", { run: cells(t, s, u) }, ["run_1", "run_2", "run_3"]],
  ["Simulink's structure with time", { Scope: SCOPE }, ["time", "pos [m]", "Scope_2"]],
])("reads %s", (_, variables, names) => {
  const table = read(variables, { compressed: true });
  expect([namesOf(table), valuesOf(table), table.notes]).toEqual([names, [T, S, U], []]);
});

test("a MAT file gives the log that its CSV gives, also under gzip", () => {
  const expected = parseLog(["t,s,u", ...ROWS].join("\n") + "\n");
  for (const bytes of [matFile({ t, s, u }), gzipSync(matFile({ t, s, u }))])
    expect(readLogs([tempFile("log.mat", bytes)])).toEqual(expected);
});

test("an object beside the signals is left out with a note, and the store of objects is no signal", () => {
  const table = read({
    t,
    s,
    u,
    extra: object("table"),
    "": numbers(new Array(99).fill(1), { kind: "uint8" }),
  });
  expect(namesOf(table)).toEqual(["t", "s", "u"]);
  expect(table.notes).toEqual([expect.stringContaining("extra is a MATLAB table object")]);
});

test("a long file keeps whole only the chosen columns", () => {
  const rising = Array.from({ length: 70_000 }, (_, k) => k);
  const path = tempFile("log.mat", matFile({ a: numbers(rising), b: numbers(rising) }));
  const { columns } = readLogTable(path, () => [2]);
  expect(columns.map(({ values, most }) => [values.length, values.at(-1), most])).toEqual([
    [60_000, 59_999, 69_999],
    [70_000, 69_999, 69_999],
  ]);
});

describe("refuses", () => {
  test.each([
    ["a timeseries", { tout: t, out: object("timeseries") }, /out is a MATLAB timeseries object.*ts\.Data/],
    ["complex numbers", { t, z: complex(S) }, /z is complex/],
    ["three dimensions", { cube: numbers(T, { shape: [2, 3, 5] }) }, /cube is an array of 3 dimensions/],
    ["unlike lengths", { t, s, u: numbers(U.slice(1)) }, /t has 30 samples, u has 29 samples.*save\(/],
    ["one signal", { s }, /only one signal, s\./],
    ["no signal", { Ts: numbers([0.04]) }, /no vector or matrix/],
    ["too many columns", { m: numbers(new Uint8Array(201 * 201), { shape: [201, 201] }) }, /limit is 200/],
    [
      "too many rows",
      { m: numbers(new Uint8Array(4_000_002), { shape: [2, 2_000_001], kind: "uint8" }) },
      /2,000,000 rows/,
    ],
  ])("%s", (_, variables, message) => {
    expect(() => read(variables)).toThrow(message);
  });

  test("a variable that unpacks to too much, before it is unpacked", () => {
    const bomb = () => Buffer.from(new Uint32Array([14, 400_000_000]).buffer);
    expect(() => read({ bomb }, { compressed: true })).toThrow("unpacks to more than the limit of 300 MB");
  });

  test("a file that is cut short, or whose checksum is wrong", () => {
    const whole = matFile({ t, s, u }, { compressed: true });
    for (const bytes of [whole.subarray(0, -9), whole.with(-1, whole.at(-1) ^ 1)])
      expect(() => readLogTable(tempFile("log.mat", bytes))).toThrow("damaged or cut short");
  });

  test.each([
    ["MAT 7.3", `${"MATLAB 7.3 MAT-file".padEnd(124)}\0\x02IM`],
    [
      "MAT 4",
      Buffer.concat([
        Buffer.from(new Uint32Array([0, 1, 1, 0, 2]).buffer),
        Buffer.from("x\0"),
        Buffer.alloc(8),
      ]),
    ],
    ["Octave's binary", "Octave-1-L\0"],
  ])("the %s format, with the way to save it again", (format, bytes) => {
    expect(() => readLogTable(tempFile("log.mat", bytes))).toThrow(new RegExp(`${format} format.*'-v7'`));
  });
});

describe("Octave's text format", () => {
  const matrix = (name, rows) =>
    `# name: ${name}\n# type: matrix\n# rows: ${rows.length}\n# columns: ${rows[0].length}\n` +
    `${rows.map((row) => ` ${row.join(" ")}\n`).join("")}\n\n`;
  const readText = (...matrices) =>
    readLogTable(tempFile("log.mat", `# Created by Octave 8.4.0\n${matrices.join("")}`));

  test("is read if it holds one matrix", () => {
    expect(valuesOf(readText(matrix("data", ROWS)))).toEqual([T, S, U]);
  });

  test("is named if it holds more", () => {
    for (const rows of [ROWS, [T], T.map((time) => [time])])
      expect(() => readText(matrix("a", rows), matrix("b", rows))).toThrow(/Octave's text format.*'-v7'/);
  });
});

const OPTIONS = fc.record({ big: fc.boolean(), compressed: fc.boolean() });

test("every class and storage, in either byte order and in any pieces, comes back as it was written", () => {
  const vector = fc.constantFrom(...Object.keys(STORAGE)).chain((storage) => {
    const bits = Math.min(40, 8 * STORAGE[storage][2].BYTES_PER_ELEMENT);
    const min = storage.startsWith("u") ? 0 : -(2 ** (bits - 1));
    const real = { single: fc.float, double: fc.double }[storage]?.({ min: -(2 ** 90), max: 2 ** 90 });
    const values = fc.array(real ?? fc.integer({ min, max: min + 2 ** bits - 1 }), {
      minLength: 3,
      maxLength: 3,
    });
    return fc.record({ values, storage: fc.constant(storage), kind: fc.constantFrom(storage, "double") });
  });
  const property = fc.property(
    fc.array(vector, { minLength: 2 }),
    OPTIONS,
    fc.array(fc.nat(90)),
    (vectors, options, lengths) => {
      const variables = Object.fromEntries(vectors.map((each, i) => [`v${i}`, numbers(each.values, each)]));
      const table = fromPieces(cutUp(matFile(variables, options), lengths));
      expect(valuesOf(table)).toEqual(vectors.map(({ values }) => values));
    },
  );
  fc.assert(property, { seed: SEED, numRuns: 60 });
});

test("a file with any bytes changed, or cut anywhere, gives a table or a clear error", () => {
  const path = tempFile("log.mat", "");
  const variables = { Scope: SCOPE, c: cells(t, text("a")), o: object("table") };
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 6 });
  const property = fc.property(OPTIONS, changes, fc.option(fc.nat(), { freq: 2 }), (options, edits, cut) => {
    const bytes = matFile(variables, options);
    for (const [place, byte] of edits) bytes[128 + (place % (bytes.length - 128))] = byte;
    writeFileSync(path, bytes.subarray(0, cut === null ? undefined : cut % bytes.length));
    expectTableOrRefusal(() => readLogTable(path));
  });
  fc.assert(property, { seed: SEED, numRuns: 300 });
});
