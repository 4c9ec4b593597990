import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../host-trainer/errors.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { readLogs } from "../../../host-trainer/logs/read.js";
import { tempFile } from "../../support/cli.js";
import { beamRows, plateRows, toCsv } from "../../support/logs.js";

const SEED = 20;
const LINES = toCsv("t,s_x,v_x,alpha_x,omega_x,u_x", plateRows({ count: 60 })).split("\n");
const commands = (log) => log.axes.x.stretches.map(({ command }) => [...command]);
const [CLEAN] = commands(parseLog(LINES.join("\n")));

test.each([
  ["NUL bytes", (line) => line.replace(/\d\d,/, "\0\0,"), "skipped 1 line with NUL bytes (line 31)"],
  ["a cut line", (line) => line.slice(0, 20), "skipped 1 line with too few cells (line 31)"],
  ["two rows run together", (line) => line + line, "skipped 1 line with too many cells (line 31)"],
  ["a stray quote", (line) => `"${line}`, "(line 31)"],
  [
    "an empty cell",
    (line) => line.replace(/[^,]*$/, ""),
    "dropped 1 row with an empty or unreadable cell (line 31)",
  ],
  [
    "a spreadsheet error",
    (line) => line.replace(/[^,]*/, "#DIV/0!"),
    "dropped 1 row with an empty or unreadable",
  ],
  [
    "a stand-in for no ball",
    (line) => line.replace(/,[^,]*/, ",9999"),
    "dropped 1 row with an impossible position",
  ],
])("%s costs one row, with one warning", (_, damage, warning) => {
  const log = parseLog(LINES.with(30, damage(LINES[30])).join("\n"));
  expect(commands(log)).toEqual([CLEAN.slice(0, 29), CLEAN.slice(30)]);
  expect(log.warnings).toEqual([expect.stringContaining(warning)]);
});

test("a last line that is cut within its last number is dropped", () => {
  const log = parseLog(LINES.join("\n").slice(0, -4));
  expect(commands(log)).toEqual([CLEAN.slice(0, -1)]);
  expect(log.warnings).toEqual([expect.stringContaining("cut short")]);
});

test("a message between two rows costs nothing", () => {
  expect(commands(parseLog(LINES.toSpliced(30, 0, "battery low").join("\n")))).toEqual([CLEAN]);
});

test("rows from before a reboot, above the header, are left out", () => {
  const log = parseLog([...LINES.slice(40, 45), "booting", ...LINES].join("\n"));
  expect(commands(log)).toEqual([CLEAN]);
  expect(log.warnings).toEqual([expect.stringContaining("5 lines above the header")]);
});

test("with no clock, a damaged line still parts the rows around it", () => {
  const lines = toCsv(
    "s,u",
    beamRows({ count: 40 }).map((row) => row.slice(1)),
  ).split("\n");
  expect(
    commands(parseLog(lines.with(21, "\0").join("\n"), { dt: 0.04 })).map(({ length }) => length),
  ).toEqual([19, 18]);
});

/** Reading either names a cause, or keeps every promise of `Log`. */
function expectSoundOrRefused(read) {
  let log;
  try {
    log = read();
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return;
  }
  expect(log.dt >= 0.0095 && log.dt < 0.1005).toBe(true);
  for (const series of Object.values(log.axes).flatMap(({ stretches }) => stretches)) {
    for (const values of [series.position, series.velocity, series.angle, series.rate, series.command]) {
      expect(values.length === series.position.length && values.every(Number.isFinite)).toBe(true);
    }
  }
}

test("any bytes, alone or spliced into a log, give a sound log or a clear error", () => {
  const path = tempFile("log.csv", "");
  const text = Buffer.from(LINES.join("\n"));
  const place = fc.nat(text.length);
  const property = fc.property(
    fc.uint8Array({ maxLength: 400, size: "max" }),
    place,
    place,
    (bytes, from, to) => {
      for (const content of [bytes, Buffer.concat([text.subarray(0, from), bytes, text.subarray(to)])]) {
        writeFileSync(path, content);
        expectSoundOrRefused(() => readLogs([path]));
      }
    },
  );
  fc.assert(property, { seed: SEED, numRuns: 200 });
});

test("any table of awkward cells gives a sound log or a clear error", () => {
  const awkward = fc.constantFrom(
    "",
    "0",
    "1e29",
    "-1e-320",
    "NaN",
    '"',
    "1,5",
    "12:00:01",
    "#",
    "t",
    "x:1",
    "\0",
  );
  const cell = fc.oneof(awkward, {
    weight: 8,
    arbitrary: fc.integer({ min: -99, max: 99 }).map((n) => n / 100),
  });
  const row = fc.tuple(fc.constantFrom(0, 0.01, 0.03, 0.04, 0.04, 0.04, 0.07, -1, 1e6), cell, cell);
  const rows = fc.array(row, { maxLength: 60, size: "max" });
  const dt = fc.constantFrom(undefined, 0.0001, 0.04, 0.1);
  const property = fc.property(rows, fc.constantFrom(",", ";", "\t", " "), dt, (body, delimiter, dt) => {
    let time = 0;
    const table = [["t", "s", "u"], ...body.map(([step, ...cells]) => [(time += step), ...cells])];
    expectSoundOrRefused(() => parseLog(table.map((cells) => cells.join(delimiter)).join("\n"), { dt }));
  });
  fc.assert(property, { seed: SEED, numRuns: 500 });
});

test("after any noise in place of a row, reading recovers at the next row", () => {
  const noise = fc.string({ unit: "binary", maxLength: 80, size: "max" });
  const property = fc.property(noise, fc.integer({ min: 3, max: 57 }), (garbage, line) => {
    const log = parseLog(LINES.with(line, garbage).join("\n"));
    expect(commands(log)).toEqual([CLEAN.slice(0, line - 1), CLEAN.slice(line)]);
  });
  fc.assert(property, { seed: SEED, numRuns: 200 });
});
