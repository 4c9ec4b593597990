import { expect, test } from "vitest";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { beamRows, plateRows, refusalOf, toCsv } from "../../support/logs.js";

const BEAM = beamRows({ count: 200 });
const PLATE = plateRows({ count: 200 });
const PLATE_HEADER = "t,s_x,v_x,alpha_x,omega_x,u_x";
const scaled = (rows, ...scales) => rows.map((row) => row.map((value, i) => value * (scales[i] ?? 1)));
const first = (text, options) => parseLog(text, options).axes.x.stretches[0];

test("--column maps by heading or position, as (raw − ZERO) × SCALE", () => {
  const text = "stamp,Ball X,servo\n0,2100,9\n20,2200,18\n40,2300,27\n";
  const { position, command } = first(text, {
    columns: ["t=stamp:ms", "s_x=ball x:0.001:2048", "u_x=3:-deg"],
  });
  expect(position[0]).toBeCloseTo(0.152, 12);
  expect(command[0]).toBeCloseTo(-Math.PI / 10, 12);
});

test("--column swaps crossed axes", () => {
  const text = "t,s_x,u_x,s_y,u_y\n0,0,0.1,0,0.2\n0.04,0,0.1,0,0.2\n0.08,0,0.1,0,0.2\n";
  const { axes } = parseLog(text, { columns: ["u_x=u_y", "u_y=u_x"] });
  expect([axes.x, axes.y].map(({ stretches }) => stretches[0].command[0])).toEqual([0.2, 0.1]);
});

test("missing rates are backward differences, and an axis with no angle is a servo", () => {
  const text = toCsv(PLATE_HEADER, PLATE);
  const { position, velocity, angle, rate } = first(text, { columns: ["v_x=none", "omega_x=none"] });
  expect(position).toEqual(first(text).position.subarray(1));
  expect(velocity[5]).toBe((position[5] - position[4]) / 0.04);
  expect(rate[5]).toBe((angle[5] - angle[4]) / 0.04);

  const { servo, stretches } = parseLog(toCsv("t,s_x,u_x", BEAM)).axes.x;
  expect(servo).toBe(true);
  expect(new Set([...stretches[0].angle, ...stretches[0].rate])).toEqual(new Set([0]));
});

test("half an axis is left out with a warning", () => {
  const log = parseLog(
    toCsv(
      "t,s_x,u_x,s_y",
      BEAM.map((row) => [...row, row[1]]),
    ),
  );
  expect(Object.keys(log.axes)).toEqual(["x"]);
  expect(log.warnings).toEqual([expect.stringContaining("no column gives u_y")]);
});

test("a command that was scaled by hand is only warned about", () => {
  const { warnings } = parseLog(toCsv("t,s,u", BEAM), { columns: ["u_x=u:100"] });
  expect(warnings).toEqual([expect.stringContaining("too much for a tilt")]);
});

test.each([
  ["millimetres", toCsv("t,s,u", scaled(BEAM, 1, 1000)), /cannot be metres.*--column s_x=2:mm/],
  ["a tilt in degrees", toCsv("t,s,u", scaled(BEAM, 1, 1, 57.3)), /--column u_x=3:deg.*--column alpha_x/],
  ["an angle in degrees", toCsv(PLATE_HEADER, scaled(PLATE, 1, 1, 1, 57.3)), /--column alpha_x=4:deg/],
  ["a velocity in cm/s", toCsv(PLATE_HEADER, scaled(PLATE, 1, 1, 100)), /v_x as 100 times the slope of s_x/],
  ["a rate of the wrong sign", toCsv(PLATE_HEADER, scaled(PLATE, 1, 1, 1, 1, -1)), /--column omega_x=none/],
  ["pixels", toCsv("t,s [px],u", BEAM), /"px" is not a known unit.*--column s_x=2:SCALE/],
  ["a current with no angle", toCsv("t,s,u [A]", BEAM), "needs the plate's angle"],
  ["two positions", toCsv("t,x,pos", BEAM), /could each be s_x.*--column s_x=2/],
  ["unknown names", toCsv("t,x,MV", BEAM), /no command column.*3 "MV".*--column u_x=SOURCE/],
  [
    "only a position",
    toCsv(
      "",
      BEAM.map((row) => row.slice(0, 2)),
    ),
    "has no command column",
  ],
  ["no ball at all", "t,s,u\n0,,0.1\n0.04,,0.2\n", "Check that the camera sees the ball"],
])("questions %s", (_, text, message) => {
  expect(refusalOf(() => parseLog(text))).toMatch(message);
});

test.each([
  [["s_x"], "NAME=SOURCE"],
  [["z=1"], "NAME must be one of"],
  [["s_x=2:furlong"], "SCALE must be"],
  [["s_x=2:0"], "SCALE must be"],
  [["s_x=2:mm:middle"], "ZERO must be"],
  [["s_x=2:deg"], "not a known unit of length"],
  [["s_x=9"], 'has no column 9 for --column s_x. Its columns are 1 "t"'],
  [["s_x=2", "s_x=3"], "twice"],
])("refuses --column %j", (columns, message) => {
  expect(refusalOf(() => parseLog(toCsv("t,s,u", BEAM), { columns }))).toMatch(message);
});
