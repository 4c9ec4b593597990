import fc from "fast-check";
import { expect, test } from "vitest";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { parseTable } from "../../../host-trainer/logs/table/text-table.js";
import { beamRows, toCsv } from "../../support/logs.js";
import { expectTableOrRefusal, namesOf, valuesOf } from "../../support/tables.js";

const SEED = 7;
const ROWS = beamRows({ count: 40 }).map(([, s, u], k) => [40 * k, +s.toFixed(5) + 0, +u.toFixed(5) + 0]);
const [T, S, U] = [0, 1, 2].map((column) => ROWS.map((row) => row[column]));
const write = (pass, rows = ROWS) => `${rows.map(([t, s, u], k) => pass(t, s, u, k)).join("\n")}\n`;
const stamped = (t, s, u) => `>pos:${t}:${s}\n>cmd:${t}:${u}`;
const read = (text) => parseTable(text, "log");
const points = (values, from) =>
  T.slice(from, from + 20)
    .map((t, k) => `${t}:${values[from + k]}`)
    .join(";");

test.each(
  Object.entries({
    stamps: write(stamped),
    "no >": write(stamped).replaceAll(">", ""),
    "flags and a chart's name": write((t, s, u) => `>pos,beam:${t}:${s}|np\n>cmd:${t}:${u}|`),
    "stamps that differ within a pass": write((t, s, u, k) => `>pos:${t}:${s}\n>cmd:${t + (k % 3)}:${u}`),
    "a stamp on only one variable": write((t, s, u) => `>pos:${t}:${s}\n>cmd:${u}`),
    "several points on a line": [0, 20].map((k) => `>pos:${points(S, k)}\n>cmd:${points(U, k)}\n`).join(""),
    "one variable after the other": write((t, s) => `>pos:${t}:${s}`) + write((t, s, u) => `>cmd:${t}:${u}`),
    "messages, text and shapes": write(
      (t, s, u) =>
        `loop took 5 ms\nheap: 2312\n>:hello\n>${t}:12\n${stamped(t, s, u)}\n>mode:${t}:On|t\n>3D|ball:P:1:1:1`,
    ),
    "a serial monitor's prefix": write(stamped).replace(/^>/gm, "14:02:11.532 -> >"),
  }),
)("Teleplot lines with %s give a row for each pass", (_, text) => {
  const table = read(text);
  expect([namesOf(table), valuesOf(table), table.skipped]).toEqual([["t [ms]", "pos", "cmd"], [T, S, U], []]);
});

test("they give the log that the same CSV gives, in their units and with their metadata", () => {
  const teleplot = write((t, s, u) => `>pos:${t}:${s}§cm\n>cmd:${t}:${u}§deg|np`);
  expect(parseLog(`# R = 5\n${teleplot}`)).toEqual(
    parseLog(`# R: 5\n${toCsv("t [ms],s [cm],u [deg]", ROWS)}`),
  );
});

test("with no stamps there is no time column, and a missing line leaves its cell empty", () => {
  const table = read(write((t, s, u, k) => `${k === 9 ? "" : `>pos:${s}\n`}>cmd:${u}`));
  expect([namesOf(table), valuesOf(table)]).toEqual([
    ["pos", "cmd"],
    [S.with(9, NaN), U],
  ]);
});

test("an xy point gives two columns", () => {
  const table = read(write((t, s, u) => `>ball:${s}:${u}:${t}|xy`));
  expect([namesOf(table), valuesOf(table)]).toEqual([
    ["t [ms]", "ball_x", "ball_y"],
    [T, S, U],
  ]);
});

test("a rarer variable holds its value, but a ball that is not sent for a while is missing", () => {
  const isLost = (k) => k >= 20 && k < 25;
  const pass = (t, s, u, k) =>
    `${k % 4 ? "" : `>goal:${t}:${k}\n`}${isLost(k) ? "" : `>pos:${t}:${s}\n`}>cmd:${t + 1}:${u}`;
  expect(valuesOf(read(write(pass)))).toEqual([
    T.map((t) => t + 1),
    T.map((_, k) => k - (k % 4)),
    S.map((s, k) => (isLost(k) ? NaN : s)),
    U,
  ]);
});

test("after a reboot, points join the rows of the new start", () => {
  const again = ROWS.map(([t, s, u]) => [t, u, s]);
  expect(valuesOf(read(write(stamped) + write(stamped, again)))).toEqual([
    [...T, ...T],
    [...S, ...U],
    [...U, ...S],
  ]);
});

test("a garbled line and a cut last line each cost one value, with a warning", () => {
  const text = write((t, s, u, k) => stamped(t, s, k === 5 ? "0.0>p" : u.toFixed(5))).slice(0, -3);
  const table = read(text);
  expect(valuesOf(table)).toEqual([T, S, U.with(5, NaN).with(-1, NaN)]);
  expect(table.skipped).toEqual([
    { reason: "with no readable Teleplot value", count: 1, lines: [12] },
    { reason: "cut short at the end of the file", count: 1, lines: [80] },
  ]);
});

test("a CSV with Teleplot lines between its rows is still that CSV", () => {
  expect(valuesOf(read(`t,s,u\n${write((t, s, u) => `${t},${s},${u}\n>a:1\n>b:2`)}`))).toEqual([T, S, U]);
});

test("too many variables are refused", () => {
  const lines = Array.from({ length: 200 }, (_, i) => `>v${i}:1\n`);
  expect(() => read(lines.join(""))).toThrow("more than 199 Teleplot variables");
});

test("too many points are refused", () => {
  expect(() => read(`>pos:${"1:1;".repeat(2000)}1:1\n`.repeat(1000))).toThrow(
    "more than 2,000,000 Teleplot points",
  );
});

test("any table comes back from its lines, whatever the delays within a pass", () => {
  const point = fc.tuple(
    fc.double({ min: -1e20, max: 1e20, noNaN: true }).map((value) => value + 0),
    fc.nat(2),
  );
  const passes = fc.array(fc.tuple(point, point, point), { minLength: 3, maxLength: 30 });
  const property = fc.property(passes, fc.boolean(), fc.constantFrom(">", ""), (rows, hasStamps, mark) => {
    const line = ([value, delay], i, k) => `${mark}v${i}:${hasStamps ? `${20 * k + delay}:` : ""}${value}\n`;
    const table = read(rows.flatMap((row, k) => row.map((each, i) => line(each, i, k))).join(""));
    expect(valuesOf(table).slice(hasStamps ? 1 : 0)).toEqual(
      [0, 1, 2].map((i) => rows.map((row) => row[i][0])),
    );
  });
  fc.assert(property, { seed: SEED, numRuns: 60 });
});

test("any scraps spliced into the lines give a table or a clear error", () => {
  const scrap = fc.constantFrom(
    ">",
    ":",
    ";",
    "|",
    "§",
    "xy",
    "t",
    "\n",
    "\0",
    "nan",
    "-1",
    "1e99",
    "pos",
    ",",
    " ",
  );
  const edits = fc.array(fc.tuple(fc.nat(400), fc.nat(30), fc.array(scrap)), { maxLength: 12 });
  const property = fc.property(edits, (all) => {
    let text = write(stamped, ROWS.slice(0, 12));
    for (const [at, length, scraps] of all)
      text = text.slice(0, at) + scraps.join("") + text.slice(at + length);
    expectTableOrRefusal(() => read(text));
  });
  fc.assert(property, { seed: SEED, numRuns: 200 });
});
