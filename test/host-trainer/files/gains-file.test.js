import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { InputError, TrainingError } from "../../../host-trainer/errors.js";
import { readGainsFile } from "../../../host-trainer/files/gains-file.js";
import { editWarnings, formatGainsFile } from "../../../host-trainer/files/gains-format.js";
import { fullGainsOf } from "../../../shared/gains.js";
import { tempFile } from "../../support/cli.js";

const FIXTURE = "test/fixtures/gains-format-1.json";
const TEXT = readFileSync(FIXTURE, "utf8");
const read = (text) => readGainsFile(tempFile("gains.json", text));

test("reads format 1, and writes it back to the letter", () => {
  const file = readGainsFile(FIXTURE);
  expect(file.axes.x.state).toEqual([60.5, 45.25, 170, 26.5]);
  expect(formatGainsFile(file)).toBe(TEXT);
});

test.each(["gains-format-1-with-law.json", "gains-format-2.json"])(
  "reads %s, and writes it back to the letter",
  (name) => {
    const file = readGainsFile(`test/fixtures/${name}`);
    expect(fullGainsOf(file, "x").path).toHaveLength(24);
    expect(formatGainsFile(file)).toBe(readFileSync(`test/fixtures/${name}`, "utf8"));
  },
);

test("plain gains that were edited run in place of the law, with a warning", () => {
  const file = readGainsFile("test/fixtures/gains-format-1-with-law.json");
  expect(editWarnings(file)).toEqual([]);
  file.axes.x.offset += 0.5;
  expect([fullGainsOf(file, "x"), fullGainsOf(file, "y")]).toEqual([undefined, file.law.y]);
  expect(editWarnings(file)).toEqual([expect.stringContaining("axes.x was edited")]);
});

test.each([
  [{ pole: 1 }, "law.x: pole"],
  [{ command: [1] }, "position must hold one gain more"],
  [{ ahead: [0, 1] }, "ahead must hold"],
  [{ frictionAhead: 63 }, "frictionAhead"],
  [{ drift: undefined }, "law.x.drift"],
])("refuses a law with %j", (change, message) => {
  const file = JSON.parse(readFileSync("test/fixtures/gains-format-2.json", "utf8"));
  Object.assign(file.law.x, change);
  expect(() => read(JSON.stringify(file))).toThrow(message);
});

test("takes a BOM, CRLF and other tools' fields", () => {
  const text = `\uFEFF${TEXT.replace('"dt"', '"by": "me", "dt"').replace('"beta"', '"note": 1, "beta"')}`;
  expect(read(text.replaceAll("\n", "\r\n"))).toEqual(readGainsFile(FIXTURE));
});

test("keeps the gate's refusals, and marks nothing without them", () => {
  const file = readGainsFile(FIXTURE);
  expect(read(formatGainsFile({ ...file, refused: ["too short"] })).refused).toEqual(["too short"]);
  expect(formatGainsFile({ ...file, refused: [] })).toBe(TEXT);
});

test.each([
  ["", "it is empty"],
  ["[1]", 'lacks "format": 1'],
  [TEXT.replace("0.9", "0.9,"), /not JSON.*line 14/],
  [TEXT.replace('"format": 1', '"format": 3'), /format 3.*Update ballplate/],
  [TEXT.replace("45.25", "null"), "axes.x.state[1]"],
  [TEXT.replace("45.25", "1e999"), "axes.x.state[1]"],
  [TEXT.replace('"x"', '"z"'), /axes.*"z"/],
  [TEXT.replace('"horizon": 20', '"horizon": 65'), "horizon must be"],
  [TEXT.replace("0.04", "40"), "dt must be"],
  [TEXT.replace("0.04", '"n/a"'), 'dt must be a number, but it is "n/a"'],
  [TEXT.replace("1.75", '"1,750"'), 'axes.x.offset must be a number, but it is "1,750"'],
  [TEXT.replace("1.75", '""'), "axes.x.offset must be a number"],
  [TEXT.replace("0.04", "NaN"), "line 3 has NaN"],
  [`// mine\n${TEXT}`, "line 1 has a comment"],
  [TEXT.slice(0, -3), "cut short"],
  [TEXT.replace('"offset": 1.75,', ""), "axes.x.offset is missing"],
  [TEXT.replace('"format": 1', '"format": "3"'), /format 3.*Update ballplate/],
  [TEXT.replace('"format": 1', '"format": true'), "format must be 1 or 2, but it is true"],
  [TEXT.replace('"beta"', '"offset": 0, "beta"'), '"axes.x.offset" is there twice'],
  [TEXT.replace('"x": {', '"x": {}, "x": {'), 'axes has "x" twice'],
])("refuses bad file %#", (text, message) => {
  expect(() => read(text)).toThrow(InputError);
  expect(() => read(text)).toThrow(message);
});

test("no NaN reaches a file", () => {
  const file = readGainsFile(FIXTURE);
  expect(() => formatGainsFile({ ...file, R: NaN })).toThrow(TrainingError);
  expect(() => formatGainsFile({ ...file, axes: { x: { ...file.axes.x, offset: NaN } } })).toThrow("finite");
});

const WITH_LAW = readFileSync("test/fixtures/gains-format-1-with-law.json", "utf8");

test("takes numbers in quotes", () => {
  expect(read(WITH_LAW.replace(/-?\d[\d.e+-]*/g, '"$&"'))).toEqual(read(WITH_LAW));
});

test.each([
  ["history", "History"],
  ["history", "histroy"],
  ["history", "histori"],
  ["history", "hystori"],
  ["history", "history "],
  ["format", "Format"],
  ["dt", "DT"],
  ["Q", "q"],
  ["axes", "axis"],
  ["law", "Law"],
  ["law", "laws"],
  ["x", "X"],
  ["y", "y_axis"],
  ["beta", "betta"],
  ["seal", "sael"],
  ["driftPole", "drift_pole"],
])("%s spelled %j is an error that names both", (key, slip) => {
  const text = WITH_LAW.replace(`"${key}"`, `"${slip}"`);
  expect(() => read(text)).toThrow(new RegExp(`${slip}".*"${key}"`));
});

test.each([
  ['"Integral": 2', "integral"],
  ['"intergral": 2', "integral"],
])("%s, added to an axis, is an error", (entry, key) => {
  expect(() => read(TEXT.replace('"beta"', `${entry}, "beta"`))).toThrow(`slip for "${key}"`);
});

test("notes that are only near a key still open", () => {
  const file = JSON.parse(TEXT);
  const notes = { meta: {}, data: [1], date: "May", zeta: 0.7, stats: [1], status: 1, interval: 1, id: 1 };
  Object.assign(file, notes, { lag: 0.1, raw: { x: 1 }, axis: "x", N: 3, law: "u = -Kx" });
  Object.assign(file.axes.x, notes, { references: "Smith 2020", K: [1] });
  expect(read(JSON.stringify(file).replace("{", '{"id": 0,'))).toEqual(readGainsFile(FIXTURE));
});

test("a near name beside the real key is a note", () => {
  const file = JSON.parse(TEXT);
  Object.assign(file, { r: 0.02, q: [1, 0, 1, 0], Format: 3, DT: 1 });
  Object.assign(file.axes.x, { state0: [1, 2, 3, 4], offset2: 1, references: [1], History: [1] });
  expect(read(JSON.stringify(file))).toEqual(readGainsFile(FIXTURE));
});

test("r and q are notes in a file that states no cost", () => {
  const file = { ...JSON.parse(TEXT), Q: undefined, R: undefined, r: 0.02, q: [1] };
  expect(read(JSON.stringify(file)).axes).toEqual(readGainsFile(FIXTURE).axes);
});

test.each([
  [{ Refused: "never", laws: "Newton's", Law: null }, {}],
  [{ law: { kind: "LQR", order: 3 } }, {}],
  [{ law: [1, 2] }, {}],
  [{}, { Integral: "none", integrals: false }],
])("a near name that holds no gains is a note, even with the real key left out: %j %j", (top, inAxis) => {
  const file = { ...JSON.parse(TEXT), ...top };
  Object.assign(file.axes.x, inAxis);
  expect(read(JSON.stringify(file))).toEqual(readGainsFile(FIXTURE));
});

test("a file that is no gains file and one that is not there have their own codes", () => {
  expect(() => read("{}")).toThrow(expect.objectContaining({ code: "bad-gains-file" }));
  expect(() => readGainsFile("missing.json")).toThrow(expect.objectContaining({ code: "unreadable-file" }));
});
