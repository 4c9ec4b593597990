// The kinds of the slips again, on rigs with other rates, lags and signs, and with no names to go by.
import { expect, test } from "vitest";
import { planReading } from "../../../host-trainer/inspection/inspect.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { parseTable } from "../../../host-trainer/logs/table/text-table.js";
import { plateRows, refusalOf } from "../../support/logs.js";
import { csvOf, delayed, slopeOf, strangersAxis, sumOf, times } from "../../support/strangers.js";

const DEGREES = 180 / Math.PI;

function plan(text, options = {}) {
  const { options: found, guesses, problem } = planReading(parseTable(text, "log.csv"), options);
  return { flags: found.columns.join(" "), guessed: guesses.join("\n"), problem };
}

test.each([1, 2])("finds the ball and its command among all that a PID logs, on rig %i", (seed) => {
  const { t, s, u, tilt, setpoint, dt } = strangersAxis(seed, { dt: 0.04 });
  const error = s.map((position, k) => setpoint[k] - position);
  const inCentimetres = [setpoint, error, s, slopeOf(s, dt)].map((values) => times(values, 100));
  const { flags, guessed } = plan(
    csvOf(
      "",
      times(t, 1000),
      times(tilt, DEGREES),
      ...inCentimetres,
      times(u, DEGREES),
      slopeOf(tilt, dt),
      sumOf(error, dt),
    ),
  );
  expect(flags).toBe("t=1:ms s_x=5:cm u_x=7:deg");
  for (const finding of [
    "column 1 is the time",
    "column 5 is the ball along x, and column 7 its command",
    "column 3 is the setpoint of column 5",
    "column 4 is the setpoint's distance from column 5",
    "column 6 is the rate of column 5",
    "column 8 is the rate of",
    "column 9 is the running sum of column 4",
  ])
    expect(guessed).toContain(finding);
});

test("takes a signal in place of its delayed copy", () => {
  const { t, s, u } = strangersAxis(3, { dt: 0.04 });
  const { flags, guessed } = plan(csvOf("", t, delayed(s, 3), delayed(u, 2), s, u));
  expect(flags).toBe("t=1 s_x=4 u_x=5");
  expect(guessed).toMatch(/column 2 is a copy of column 4.*\ncolumn 3 is a copy of column 5/);
});

test("a plate that its motor drives is not taken for the ball", () => {
  const rows = plateRows();
  const [t, s, , angle, , current] = rows[0].map((_, i) => rows.map((row) => row[i]));
  expect(plan(csvOf("", t, current, angle, s)).flags).toBe("t=1 s_x=4 u_x=3");
});

test("takes a sum in place of its terms", () => {
  const { t, s, v, u } = strangersAxis(4, { dt: 0.04 });
  const [p, d] = [times(s, -0.5), times(v, -0.4)];
  const rest = u.map((command, k) => command - p[k] - d[k]);
  const { flags, guessed } = plan(csvOf("t,x,a,b,c,d", t, s, p, d, rest, u));
  expect(flags).toBe("u_x=d");
  expect(guessed).toContain('column 5 ("c") is one of the terms that add up to column 6');
});

test("on a circle, neither axis is taken for the other's rate", () => {
  const [x, y] = [0, 1].map((i) =>
    strangersAxis(5 + i, { dt: 0.04, steps: false, period: 5, phase: (i * Math.PI) / 2 }),
  );
  expect(plan(csvOf("", x.t, x.setpoint, y.setpoint, x.s, y.s, y.u, x.u)).flags).toBe(
    "t=1 s_x=4 u_x=7 s_y=5 u_y=6",
  );
});

test("a name does not make a setpoint the ball", () => {
  const { t, s, u, setpoint } = strangersAxis(6, { dt: 0.04 });
  expect(plan(csvOf("t,pos,meas,out", t, setpoint, s, u)).flags).toBe("s_x=meas u_x=out");
});

test("a ball and what was worked out from it have no command", () => {
  const { t, s, v, setpoint, dt } = strangersAxis(8, { dt: 0.04 });
  expect(plan(csvOf("", t, v, s, setpoint, slopeOf(slopeOf(s, dt), dt))).problem).toMatch(
    /no command column.*only column 3.*column 2 is the rate.*column 4 is the setpoint.*column 5 is the acceleration/,
  );
});

test("centimetres and millimetres are told apart by how the ball rolls", () => {
  const { t, s, u } = strangersAxis(7, { dt: 0.04 });
  const { flags, guessed } = plan(csvOf("", t, times(s, 500), times(u, DEGREES / 2)));
  expect([flags, guessed]).toEqual([
    "t=1 s_x=2:mm u_x=3:deg",
    expect.stringContaining("going by how the ball rolls"),
  ]);
});

test("looks past a long rest at the start", () => {
  const { s, u } = strangersAxis(2, { dt: 0.04, seconds: 200 });
  const [ball, command] = [s, u].map((values) => [...new Array(12_000).fill(0), ...values]);
  expect(plan(csvOf("", command, ball), { dt: 0.04 }).flags).toBe("s_x=2 u_x=1");
});

const RIG = strangersAxis(9, { dt: 0.04, steps: false });
const LOST = RIG.t.map((t) => t % 7 > 6.2);
const HELD = RIG.s.map((_, k) => RIG.s[LOST.lastIndexOf(false, k)]);
const EMPTY = parseLog(
  csvOf(
    "t,x,u",
    RIG.t,
    RIG.s.map((value, k) => (LOST[k] ? "" : value)),
    RIG.u,
  ),
);

test.each([
  ["a flag with a telling name", "ball_found", LOST.map((lost) => Number(!lost)), RIG.s],
  ["True and False", "visible", LOST.map((lost) => (lost ? "False" : "True")), RIG.s],
  ["a flag for a lost ball", "lost", LOST.map(Number), RIG.s],
  ["a flag with any name", "k", LOST.map(Number), HELD],
  ["the size of the ball's image", "area", LOST.map((lost, k) => (lost ? 0 : 300 + (k % 7))), HELD],
  ["zeros for the position", "mode", LOST.map(() => 1), RIG.s.map((value, k) => (LOST[k] ? 0 : value))],
])("%s marks rows with no ball", (_, heading, flag, positions) => {
  expect(parseLog(csvOf(`t,x,u,${heading}`, RIG.t, positions, RIG.u, flag)).axes).toEqual(EMPTY.axes);
});

test("--column seen names the flag, or says that there is none", () => {
  const text = csvOf(
    "t,x,u,found,state",
    RIG.t,
    RIG.s,
    RIG.u,
    LOST.map((_, k) => k % 2),
    LOST.map((lost) => (lost ? 3 : 2)),
  );
  expect(parseLog(text, { columns: ["seen=state:-1:3"] }).axes).toEqual(EMPTY.axes);
  expect(parseLog(text, { columns: ["seen=none"] }).warnings).toEqual([]);
});

test("neither a mode, nor a flag that was never filled in, nor a coarse sensor loses rows", () => {
  const coarse = RIG.s.map((value) => Math.round(250 * value) / 250);
  const text = csvOf(
    "t,x,u,v,mode,detected",
    RIG.t,
    coarse,
    RIG.u,
    RIG.v,
    LOST.map(Number),
    LOST.map(() => 0),
  );
  expect(parseLog(text).warnings).toEqual([]);
});

test("a flag's unit must be the header's, unless it is given in digits", () => {
  const text = csvOf("t,ball_mm,servo_deg", RIG.t, times(RIG.s, 100), times(RIG.u, DEGREES));
  const read = (s) => parseLog(text, { columns: [`s_x=2${s}`, "u_x=3"] }).axes.x.stretches[0];
  expect(refusalOf(() => read(":cm"))).toMatch(
    /is in "mm", but --column s_x says cm.*--column s_x=2:0\.01\./,
  );
  expect(read(":0.01").position[0]).toBeCloseTo(RIG.s[1], 8);
  expect(read("").position[0]).toBeCloseTo(RIG.s[1] / 10, 8);
  expect(read(":-mm").command[0]).toBeCloseTo(RIG.u[1], 6);
});
