import { describe, expect, test } from "vitest";
import { MAX_LINES } from "../../../host-trainer/logs/table/limits.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { readLogs } from "../../../host-trainer/logs/read.js";
import { parseTable } from "../../../host-trainer/logs/table/text-table.js";
import { beamRows, toCsv } from "../../support/logs.js";

const CLEAN = toCsv("t,s_x,u_x", beamRows({ count: 80 }));
const eachLine = (change) => CLEAN.replace(/^.+$/gm, change);
const numbered = (change) => `${CLEAN.trim().split("\n").map(change).join("\n")}\n`;
const withHeader = (header) => CLEAN.replace(/.*/, header);
const german = (text) => text.replaceAll(",", ";").replaceAll(".", ",");

test("reads log format 1 exactly, and never joins rows across a lost ball", () => {
  const { dt, axes, metadata, warnings } = readLogs(["test/fixtures/log-format-1.csv"]);
  expect(dt).toBe(0.04);
  expect(metadata).toEqual({ format: "1", limit: "20", "half-width": "0.5", R: "0.027", Q: "800,0,400,0" });
  expect(axes.x.servo).toBe(false);
  expect(axes.x.stretches.map(({ position }) => [...position])).toEqual([
    [0.1, 0.101, 0.103],
    [0.11, 0.115],
  ]);
  const { position, velocity, angle, rate, command, gap } = axes.y.stretches[1];
  expect([position, velocity, angle, rate, command].map((values) => values[0])).toEqual([
    -0.214, -0.125, -0.019, 0.07, 1,
  ]);
  expect(gap).toBe(1);
  expect(warnings).toEqual([expect.stringMatching(/dropped 1 row with no ball.*line 10/)]);
});

/** A log without the note of where its columns stood. */
const contentOf = (log) => ({ ...log, origins: undefined });

test.each(
  Object.entries({
    CRLF: CLEAN.replaceAll("\n", "\r\n"),
    CR: CLEAN.replaceAll("\n", "\r"),
    "no last line end": CLEAN.trim(),
    "a BOM": `\uFEFF${CLEAN}`,
    "decimal commas": german(CLEAN),
    "tabs and decimal commas": german(CLEAN).replaceAll(";", "\t"),
    "quoted decimal commas": CLEAN.replace(/(-?\d+)\.(\d+)/g, '"$1,$2"'),
    "quoted cells": CLEAN.replace(/[^,\n]+/g, '"$&"'),
    "aligned columns": CLEAN.replace(/([^,\n]+),?/g, (_, cell) => cell.padStart(12)),
    "spaces, with units": withHeader("t [s],s_x [m],u_x [rad]").replaceAll(",", " "),
    "spaces after commas": CLEAN.replaceAll(",", ", "),
    "a comma at each end": CLEAN.replace(/\d$/gm, "$&,"),
    "typographic minus signs": CLEAN.replaceAll("-", "−"),
    "other spellings": withHeader("Time (s), S X ,U-X"),
    "other words": withHeader("timestamp,position,command"),
    "a header in a comment": withHeader("# t, s_x, u_x"),
    "a row of units": withHeader("t,s_x,u_x\ns,m,rad"),
    "a title": `Beam, second try, by Ada\n\n${CLEAN}`,
    "a title directly above short names": `Beam, second try, by Ada\n${withHeader("t,s,u")}`,
    "a title and a blank row from a spreadsheet": `Beam,,\n,,\n${CLEAN}`,
    "boot chatter": `ets Jul 29 2019 12:21:46\nrst:0x1, boot:0x13, mode 2\n115200\nready\n${CLEAN}`,
    "a pandas index": numbered((line, i) => `${i ? i - 1 : ""},${line}`),
    "an R index": numbered((line, i) => (i ? `"${i}",${line}` : line)),
    "a column of words": numbered((line, i) => `${line},${i ? '"on, level"' : "mode"}`),
    "blank rows": eachLine("$&\n"),
    "an Arduino time prefix": eachLine("14:02:11.532 -> $&"),
    "a terminal's colours": eachLine("\x1b[0;32m$&\x1b[0m"),
    "a bracketed time prefix": eachLine("[2024-03-01 14:02:11.532] $&"),
    "a bare time prefix": eachLine("14:02:11.532 $&"),
    "a NUL after each line": CLEAN.replaceAll("\n", "\n\0"),
    "a label on each value": eachLine((line) => line.replace(/(.*),(.*),/, "t:$1,s:$2,u:")).replace(
      /.*/,
      "t:-0.04,s:0,u:0",
    ),
  }),
)("a log with %s gives the same samples", (_, text) => {
  expect(contentOf(parseLog(text))).toEqual(contentOf(parseLog(CLEAN)));
});

test("units in the header are applied, and thousands separators are not decimal marks", () => {
  const log = parseLog("Time (ms);s_x [mm];u_x / deg\n960;10,5;45\n1.000;12,5;-45\n1.040;13,5;0\n");
  const [{ position, velocity, command }] = log.axes.x.stretches;
  expect(log.dt).toBe(0.04);
  expect([position[0], velocity[0], command[0]]).toEqual(
    [0.0125, 0.05, -Math.PI / 4].map((x) => expect.closeTo(x, 12)),
  );
});

test.each([
  ["x-axis,1,2", "second,Volt,Volt", ["second", "Volt", "Volt"]],
  ["t,s_x,u_x", "s,counts,px", ["s", "counts", "px"]],
  ["Time,CH1,CH2", "[tick],[V],[furlong]", ["tick", "V", "furlong"]],
  ["t,s_x,u_x", "-,%,pwm", [undefined, "%", "pwm"]],
  ["t,s_x,u_x", "ms,notches,clicks", ["ms", "notches", "clicks"]],
])("below %s, the line %s is a row of units", (names, units, expected) => {
  const { columns, lines, skipped } = parseTable(withHeader(`${names}\n${units}`), "log");
  expect(columns.map(({ heading }) => heading.text)).toEqual(names.split(","));
  expect(columns.map(({ heading }) => heading.unit)).toEqual(expected);
  expect([lines[0], lines.length, skipped]).toEqual([3, 80, []]);
});

test.each(["t s u", "ball in view"])("the line %s below a header is no row of units", (line) => {
  const { columns } = parseTable(withHeader(`t s u\n${line}`).replaceAll(",", " "), "log");
  expect(columns.map(({ heading }) => heading.unit)).toEqual([undefined, undefined, undefined]);
});

test("a number in --column is a position, even where channels have numbers for names", () => {
  const columns = ["t=1", "s_x=2:1", "u_x=3:1"];
  expect(contentOf(parseLog(withHeader("x-axis,1,2\nsecond,Volt,Volt"), { columns }))).toEqual(
    contentOf(parseLog(CLEAN)),
  );
});

test("a time of day is a clock", () => {
  const rows = ["09:59:59.95", "10:00:00.00", "10:00:00.05"].map((clock) => `2024-03-01T${clock}Z,0.1,0\n`);
  expect(parseLog(`time,s,u\n${rows.join("")}`).dt).toBe(0.05);
});

test("metadata survives a spreadsheet", () => {
  const { metadata } = parseLog(german(`# R: 0.027,,\n# Q: 800,0,400,0\n${CLEAN}`));
  expect(metadata).toEqual({ R: "0.027", Q: "800,0,400,0" });
});

test.each([
  ["# R = 5", { R: "5" }],
  ["#R=5", { R: "5" }],
  ["# r: 5", { R: "5" }],
  ["# Limit = 20;", { limit: "20" }],
  ["# half_width: 0.2", { "half-width": "0.2" }],
  ["# Q = diag([800 0 400 0])", { Q: "800,0,400,0" }],
  ["# R: 5\n# r = 0.02\n# R = 7", { R: "5" }],
])("%j is metadata", (comment, expected) => {
  expect(parseLog(`${comment}\n${CLEAN}`).metadata).toMatchObject(expected);
});

test.each(["# t=time, s=position", "# t = time", "# R = the ball's radius", "# q: angle", "# Format = CSV"])(
  "the remark %j changes nothing",
  (remark) => {
    const { metadata, axes, warnings } = parseLog(`${remark}\n${CLEAN}`);
    expect([metadata.Q, metadata.R, metadata.format, warnings]).toEqual([
      undefined,
      undefined,
      undefined,
      [],
    ]);
    expect(axes).toEqual(parseLog(CLEAN).axes);
  },
);

test("a number that does not suit its setting is left out, with a note", () => {
  expect(parseTable(`# half-width = 200 mm\n${CLEAN}`, "log")).toMatchObject({
    metadata: expect.not.objectContaining({ "half-width": expect.anything() }),
    notes: ["line 1 is not taken as half-width, which needs one positive number, with no unit."],
  });
});

describe("refuses", () => {
  test.each([
    ["an empty file", " \n", "is empty"],
    ["prose", "hello\nworld\n", "no rows of two or more numbers"],
    ["one row", "t,s,u\n0,0,0\n", "fewer than two rows"],
    [
      "commas for both jobs",
      CLEAN.replaceAll(".", ","),
      "line 1 names 3 columns, but most rows have 6 cells",
    ],
    ["a second header that differs", `${CLEAN}t,u_x,s_x\n1,2,3\n`, "line 82 is a second header"],
    ["a newer format", `# format: 2\n${CLEAN}`, "Update ballplate"],
    ["one signal on each line", `${"1,".repeat(500)}1\n`, "one sample on each line"],
    ["too many lines", "\n".repeat(MAX_LINES + 1), "more than 2,000,000 lines"],
  ])("%s", (_, text, message) => {
    expect(() => parseLog(text)).toThrow(message);
  });
});
