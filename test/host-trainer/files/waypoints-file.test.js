import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { packageRoot } from "../../../host-trainer/files/package.js";
import { readWaypointsFile } from "../../../host-trainer/files/waypoints-file.js";
import { recordOnSimulator } from "../../../host-trainer/simulator/experiments.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { ballplate, tempFile } from "../../support/cli.js";
import { refusalOf } from "../../support/logs.js";

const read = (text) => readWaypointsFile(tempFile("path.csv", text));

test.each([
  "0,0.25\n-0.125,0",
  "x,y\n0,0.25\n-0.125,0\n",
  "\uFEFFY (mm);X (mm)\r\n250,0;0\r\n\r\n0;-125\r\n",
  "x,y\nmm,cm\n0,25\n-125,0\n",
  "X;Y\n(cm);(cm)\n0;25\n-12,5;0\n",
  "# a corner\n,x,y,name\n0,0,0.25,top\n1,-0.125,0,left\n",
])("reads places from %j", (text) => {
  expect(read(text)).toEqual([
    { x: 0, y: 0.25 },
    { x: -0.125, y: 0 },
  ]);
});

test.each(["0 0 0.25\n1.5 0.5 0\n", "Time [ms],x [cm],y [cm]\n0,0,25\n1500,50,0\n"])(
  "reads times from %j",
  (text) => {
    expect(read(text)).toEqual([
      { t: 0, x: 0, y: 0.25 },
      { t: 1.5, x: 0.5, y: 0 },
    ]);
  },
);

test.each([
  ["x,y\n0,0\n0.1,oops\n0.2,0\n", 'line 3 has no number in column 2 ("y")'],
  ["#N/A,0\n0.1,0\n0.2,0\n", "line 1 has no number in column 1"],
  ["0.1\n0.1,0\n0.2,0\n", "line 1, with too few cells"],
  ["0,0\n0.1,0\n0.2,0.1\nback\n", "line 4, with no numbers"],
  ["x [px],y [px]\n1,2\n", "no known unit of length"],
  ["x,y\npx,px\n1,2\n", "no known unit of length"],
  ["a,b\n1,2\n", "does not name the columns x and y"],
  ["when,x,y\n0,0,0\n2,0.1,0\n", "may be the time"],
  ["1,2,3,4\n", "neither two nor three columns"],
])("refuses %j", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

const csv = (header, rows) => [...(header ? [header] : []), ...rows.map((row) => row.join())].join("\n");

describe("a log", async () => {
  const text = await recordOnSimulator(PRESETS.servo, { seconds: 12 });
  const rows = text.split("\n").flatMap((line) => (/^[\d.]+,[^,]/.test(line) ? [line.split(",")] : []));
  const columns = (...picked) => rows.map((row) => picked.map((column) => row[column]));
  const [T, X, UX, Y, UY] = [0, 1, 3, 4, 6];

  test.each([
    ["of ours", text],
    ["of ours that is too large for waypoints", text + text.slice(text.indexOf("\n0.")).repeat(250)],
    ["of ours with three rows", csv("t,s_x,u_x,s_y,u_y", columns(T, X, UX, Y, UY).slice(0, 3))],
    ["of one axis", csv("t,s_y,u_y", columns(T, Y, UY))],
    ["with servos", csv("Time,BallX,BallY,servoA,servoB", columns(T, X, Y, UX, UY))],
    ["with tilts", csv("x,y,roll,pitch", columns(X, Y, UX, UY))],
    ["with unknown names", csv("t,x,y,a1,a2", columns(T, X, Y, UX, UY))],
    ["with no header", csv("", columns(T, X, UX))],
    ["with no header and no time", csv("", columns(UX, X))],
    ["of a position alone", csv("", columns(T, X))],
  ])("%s is refused", (_, content) => {
    expect(refusalOf(() => read(content))).toMatch(
      /path\.csv is a log, .*`ballplate train .*path\.csv --out gains\.json`/,
    );
  });

  test("is exit status 2 wherever waypoints are taken", async () => {
    const log = tempFile("log.csv", text);
    const gains = join(packageRoot(), "test/fixtures/gains-format-1.json");
    for (const args of [
      ["flash", log, "--port", "sim"],
      ["run", log, "--port", "sim"],
      ["simulate", gains, "--path", log],
    ]) {
      expect(await ballplate(...args)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining("is a log"),
      });
    }
  });

  test("of a position and a command that is smooth is refused", () => {
    let [position, speed] = [0, 0];
    const bump = (k, at, width) => Math.exp(-(((k - at) / width) ** 2));
    const smooth = Array.from({ length: 600 }, (_, k) => {
      const tilt = 0.002 * (bump(k, 40, 12) - bump(k, 170, 20) + 0.8 * bump(k, 430, 9));
      return [tilt, (position += 0.04 * (speed += 0.04 * 7 * tilt))];
    });
    expect(() => read(csv("", smooth))).toThrow("is a log");
  });
});

const jitter = (k) => 0.002 * Math.sin(k * k);

test.each([
  ["a timed circle", "", (a) => [a, 0.3 * Math.cos(a), 0.3 * Math.sin(a)]],
  ["a zigzag", "", (a, k) => [a / 20, 0.1 * (k % 2)]],
  ["a spirograph", "", (a) => [0.2 * Math.cos(a) + 0.03 * Math.cos(25 * a), 0.05 * Math.sin(25 * a)]],
  ["a shaky, level stroke", "", (a, k) => [a, 0.3 * Math.cos(a), 0.003 * Math.cos(a) + jitter(k)]],
  ["a plan with speeds", "t,x,y,vx,vy", (a) => [a, Math.cos(a), Math.sin(a), -Math.sin(a), Math.cos(a)]],
  ["a curve with its angle", "x,y,theta", (a) => [0.3 * Math.cos(a), 0.3 * Math.sin(a), a % 3]],
  ["a pen's stroke", "t,x,y,pressure", (a, k) => [a, 0.3 * Math.cos(a), 0.1 * a, 0.5 + jitter(k)]],
])("%s is no log", (_, header, row) => {
  const rows = Array.from({ length: 200 }, (_, k) => row((2 * Math.PI * k) / 200, k));
  expect(read(csv(header, rows))).toHaveLength(200);
});

test.each(["0.04;0", "0.04", "O.04;0", "0.04,0,0"])(
  "a first line %j is refused, and not passed over",
  (line) => {
    const text = `${line}\n0,0.04\n-0.04,0\n0,-0.04\n`;
    expect(() => readWaypointsFile(tempFile("path.csv", text))).toThrow(/line 1\b.* is no waypoint/);
    expect(readWaypointsFile(tempFile("path.csv", text.replace(line, "Diamond 2")))).toHaveLength(3);
  },
);

test.each([
  "0.04 0",
  "0.04\t0",
  "0.04,O",
  "0,04;0",
  "0.04m,0m",
  "(0.04,0)",
  "x0.04;0",
  "start 0.04,0",
  "start: 0.04;0",
  "0.04;0 right",
  "right,0.04,0",
  "0.04,0 # first",
])("a mistyped first point %j is refused, with or without a title above it", (line) => {
  for (const title of ["", "My diamond\n"]) {
    expect(() => read(`${title}${line}\n0,0.04\n-0.04,0\n0,-0.04\n`)).toThrow(
      expect.objectContaining({
        code: "bad-waypoints",
        message: expect.stringMatching(new RegExp(`line ${title ? 2 : 1}\\b|header does not name`)),
      }),
    );
  }
});

test.each(["Diamond of 0.04 m", "Drawn on 2024-05-01 10:01", "Made with version 1.0.1 0 times", "# 0.04,0"])(
  "%j is a title",
  (title) => expect(read(`${title}\n0,0.04\n-0.04,0\n0,-0.04\n`)).toHaveLength(3),
);

test("points with labels keep their first, and their line numbers", () => {
  const text = "x:0.04,y:0\nx:0,y:0.04\nx:-0.04,y:0\nx:0,y:-0.04\n";
  expect(read(text).map(({ x }) => x)).toEqual([0.04, 0, -0.04, 0]);
  expect(() => read(text.replace("y:0.04", "y:O.04"))).toThrow("line 2 ");
  expect(() => read(text.replace("y:0", "z:0"))).toThrow("line 1");
});
