import { execFileSync, spawn } from "node:child_process";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readLogTable } from "../../../host-trainer/logs/read.js";
import { DELIMITERS, parseCell, splitCells } from "../../../host-trainer/logs/table/cells.js";
import { splitLines } from "../../../host-trainer/logs/table/lines.js";
import { readPlainRow } from "../../../host-trainer/logs/table/plain-row.js";
import { parseTable } from "../../../host-trainer/logs/table/text-table.js";
import { withBytes } from "../../../host-trainer/text/bytes.js";
import { gunzipped } from "../../../host-trainer/text/unpack.js";
import { tempFile, tempFolder } from "../../support/cli.js";
import { cutUp, expectTableOrRefusal, valuesOf } from "../../support/tables.js";

const SEED = 11;
const rows = (count, rest = "") => Array.from({ length: count }, (_, k) => `${k},${-k},7${rest}\n`).join("");
const SHORT = `t,s,u\n${rows(50)}`;

test("of a long log, only the chosen columns are kept whole, and every column has its range", () => {
  const starts = [];
  const table = readLogTable(tempFile("log.csv", `# R: 5\nt,s,u\n${rows(61_000)}`), (start) => {
    starts.push([start.lines.length, start.columns[0].most, start.metadata]);
    start.columns[1].values.fill(0);
    return [2];
  });
  expect(starts).toEqual([[60_000, 59_999, { R: "5" }]]);
  expect(
    table.columns.map(({ values, least, most }) => [values.length, values[9], values.at(-1), least, most]),
  ).toEqual([
    [60_000, 9, 59_999, 0, 60_999],
    [61_000, -9, -60_999, -60_999, 0],
    [60_000, 7, 7, 7, 7],
  ]);
  expect(table.lines.at(-1)).toBe(61_002);
});

test("a short log is kept whole", () => {
  expect(readLogTable(tempFile("log.csv", SHORT), () => []).columns[0].values).toHaveLength(50);
});

test("damage is counted by reason, and marks the row after it", () => {
  const { skipped, afterDamage } = parseTable(`t,s,u\n${rows(3)}${"x\n".repeat(20)}${rows(2)}`, "log");
  expect(skipped).toEqual([{ reason: "with no numbers", count: 20, lines: [5, 6, 7] }]);
  expect([...afterDamage]).toEqual([0, 0, 0, 1, 0]);
});

test("a lone line that is too long is skipped as that", () => {
  const { skipped, lines } = parseTable(`${SHORT}${"1,".repeat(100_000)}\n${rows(1)}`, "log");
  expect(skipped).toEqual([{ reason: "of over 10,000 characters", count: 1, lines: [52] }]);
  expect(lines.at(-1)).toBe(53);
});

test.each([1, 3])("a file of %i such lines is refused with the limit and the cure", (count) => {
  expect(() => parseTable(`t,s,u\n${`${"1.5,".repeat(3000)}\n`.repeat(count)}`, "log")).toThrow(
    /lines of over 10,000 characters, which is the limit.*one sample on each line/,
  );
});

test.skipIf(process.platform === "win32")(
  "a pipe that is too long to hold in memory is read all the same",
  () => {
    const source = tempFile("log.csv", `t,s,u,note\n${rows(1000, `,${"x".repeat(9000)}`)}`);
    const pipe = join(tempFolder(), "pipe");
    execFileSync("mkfifo", [pipe]);
    spawn("cp", [source, pipe]);
    expect(valuesOf(readLogTable(pipe))[0]).toEqual(Array.from({ length: 1000 }, (_, k) => k));
  },
);

test("a log under gzip is read, also if it was appended to", () => {
  const path = tempFile("log.csv.gz", Buffer.concat([gzipSync(SHORT), gzipSync(rows(5))]));
  expect(readLogTable(path)).toEqual(parseTable(SHORT + rows(5), path));
});

test("unpacking stops at the limit", () => {
  const path = tempFile("log.gz", gzipSync(Buffer.alloc(3_000_000)));
  expect(() => withBytes(path, "log", 1e6, (bytes) => [...gunzipped(bytes, 2e6).chunks()])).toThrow(
    "unpacks to more than the limit of 2 MB",
  );
});

test("gzip that is cut short is named, and any changed byte gives a table or a clear error", () => {
  const whole = gzipSync(SHORT);
  const read = (bytes) => readLogTable(tempFile("log.gz", bytes));
  expect(() => read(whole.subarray(0, -12))).toThrow("damaged or cut short");
  const property = fc.property(fc.nat(whole.length - 1), fc.nat(255), (place, byte) => {
    expectTableOrRefusal(() => read(whole.with(place, byte)));
  });
  fc.assert(property, { seed: SEED, numRuns: 40 });
});

test("lines are the same wherever the text is cut into pieces", () => {
  const text = fc.string({
    unit: fc.constantFrom("\r", "\n", "\r\n", "\u2028", "1"),
    maxLength: 40,
    size: "max",
  });
  const property = fc.property(text, fc.array(fc.nat(6), { maxLength: 20 }), (whole, lengths) => {
    expect([...splitLines(cutUp(whole, lengths))].flat()).toEqual(
      whole.split(/\r\r\n|\r\n|\n\r(?!\n)|[\n\r\u2028]/),
    );
  });
  fc.assert(property, { seed: SEED, numRuns: 500 });
});

test("the quick way through a row gives exactly what the general way gives", () => {
  const number = fc
    .tuple(fc.double({ min: -1e9, max: 1e9 }), fc.integer({ min: -30, max: 30 }), fc.nat(17), fc.nat(2))
    .map(
      ([value, power, digits, form]) =>
        [value.toFixed(digits), (value * 10 ** power).toExponential(digits), `${value}`][form],
    );
  const odd = fc.string({ unit: fc.constantFrom(...'019.,-+eE" \t;x:'), maxLength: 5 });
  const cell = fc.oneof({ weight: 3, arbitrary: number }, odd);
  let quick = 0;
  const property = fc.property(
    fc.tuple(cell, cell, cell),
    fc.constantFrom(...DELIMITERS),
    fc.constantFrom(".", ","),
    fc.constantFrom("", "", '"', " "),
    (cells, delimiter, mark, wrap) => {
      const line = cells.map((text) => wrap + text.replace(".", mark) + wrap).join(delimiter);
      const row = new Float64Array(3);
      if (!readPlainRow(line, { delimiter, marks: [mark, mark, mark] }, row)) return;
      quick++;
      expect([...row]).toEqual(splitCells(line, delimiter).map((text) => parseCell(text, mark)));
    },
  );
  fc.assert(property, { seed: SEED, numRuns: 1500 });
  expect(quick).toBeGreaterThan(900);
});
