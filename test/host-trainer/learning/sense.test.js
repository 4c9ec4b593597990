import { expect, test } from "vitest";
import { MOST_ROWS, thinned } from "../../../host-trainer/learning/rows/thinning.js";
import { train, Trainer } from "../../../host-trainer/learning/train.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { refusalOf } from "../../support/logs.js";
import { csvOf, slopeOf, strangersAxis, times } from "../../support/strangers.js";

const logOf = ({ t, s, u }, { head = "", ...options } = {}) =>
  parseLog(csvOf(`${head}t,s_x,u_x`, t, s, u), options);
const questions = (log, options) =>
  new Trainer(log, options)
    .questions("x")
    .map(({ about, refuses }) => `${about} ${refuses ? "refuses" : "warns"}`);
const RIG = strangersAxis(1, { dt: 0.04 });

test.each([1, 2, 3, 4])("rig %i, which is sound, raises no question", (seed) => {
  expect(questions(logOf(strangersAxis(seed, { seconds: 20 })))).toEqual([]);
});

test.each([
  [1, [[13, 0.03]]],
  [
    2,
    [
      [13, -0.04],
      [27, 0.04],
    ],
  ],
])("finds where the level of rig %i shifts, and its true gain", (seed, shifts) => {
  const rig = strangersAxis(seed, { dt: 0.04, shifts });
  const { fit, shifts: found } = new Trainer(logOf(rig)).rolling("x");
  expect(found.map(({ row, size }) => [row * rig.dt, size])).toEqual(
    shifts.map(([at, size]) => [expect.closeTo(at, 0), expect.closeTo(size, 2)]),
  );
  expect(fit.ball.ballGain / rig.gain).toBeCloseTo(1, 1);
});

test.each([5, 6])("finds the true gain of rig %i between ends that are 8 cm apart", (seed) => {
  const rig = strangersAxis(seed, { dt: 0.02, ends: 0.04, noise: 0.001 });
  expect(new Trainer(logOf(rig)).rolling("x").fit.ball.ballGain / rig.gain).toBeCloseTo(1, 1);
});

test("a ball that mostly lies at one end keeps the sign of its gain", () => {
  const rig = strangersAxis(3, { dt: 0.01, seconds: 60, ends: 0.035, noise: 0.002, shifts: [[0, 0.03]] });
  expect(new Trainer(logOf(rig)).rolling("x").fit.ball.ballGain / rig.gain).toBeCloseTo(1, 1);
});

test.each([7, 8])("knows the speed of rig %i from a tilt", (seed) => {
  const rig = strangersAxis(seed, { dt: 0.025 });
  expect(questions(logOf({ ...rig, u: slopeOf(rig.u, rig.dt) }))).toEqual(["speed refuses"]);
});

test("a lag at the end of the range is no result, and the cure is the true step", () => {
  const text = csvOf(
    "s_x,u_x",
    ...["s", "u"].map((name) => strangersAxis(3, { dt: 0.01, delay: 0.08, seconds: 15 })[name]),
  );
  expect(() => train(parseLog(text, { dt: 0.04 }))).toThrow(/500 ms late or more.*`dt`/);
  expect(questions(parseLog(text, { dt: 0.01 }))).toEqual([]);
});

test("a measured tilt in place of the command is doubted", () => {
  const rig = strangersAxis(2, { dt: 0.04, delay: 0 });
  for (const method of ["auto", "data"])
    expect(questions(logOf({ ...rig, u: rig.tilt }), { method })).toEqual(["lag warns"]);
});

test("a gain that is off is refused, but only doubted if it is near, on purpose, or of a rig that was set up", () => {
  const weak = { ...RIG, u: times(RIG.u, 6) };
  expect(questions(logOf(weak))).toEqual(["gain refuses"]);
  expect(questions(logOf({ ...RIG, u: times(RIG.u, 0.1) }))).toEqual(["gain refuses"]);
  expect(questions(logOf({ ...RIG, u: times(RIG.u, 2.5) }))).toEqual(["gain warns"]);
  expect(questions(logOf(weak, { columns: ["u_x=3:1"] }))).toEqual(["gain warns"]);
  expect(questions(logOf(weak), { method: "data" })).toEqual(["gain warns"]);
  expect(questions(logOf(weak, { head: "# firmware: 0.5.0 on pico\n# excitation: auto\n" }))).toEqual([
    "gain warns",
  ]);
});

test("the cure for a gain is a unit, where one would explain it", () => {
  const small = { ...RIG, s: times(RIG.s, 0.2), u: times(RIG.u, (0.2 * 180) / Math.PI) };
  expect(refusalOf(() => train(logOf(small)))).toMatch("--column u_x=3:deg");
  expect(questions(logOf(small, { columns: ["u_x=3:deg"] }))).toEqual([]);
});

test("a header's wrong unit is cured in digits, which overrule it", () => {
  const text = csvOf("t,x [mm],u", RIG.t, times(RIG.s, 100), RIG.u);
  expect(refusalOf(() => train(parseLog(text)))).toMatch("--column s_x=2:0.01.");
  expect(questions(parseLog(text, { columns: ["s_x=2:0.01"] }))).toEqual([]);
  expect(refusalOf(() => parseLog(text.replace("[mm]", "[m]")))).toMatch("--column s_x=2:0.01 if it is cm");
});

test("a tilt that sends the ball from end to end is not taken for its setpoint", () => {
  const t = RIG.t;
  const u = t.map((time) => (Math.floor(time / 3) % 2 ? 0.06 : -0.06));
  let [position, velocity] = [0, 0];
  const s = u.map((tilt) => {
    velocity += 7 * tilt * RIG.dt;
    position += velocity * RIG.dt;
    if (Math.abs(position) > 0.04) [position, velocity] = [0.04 * Math.sign(position), 0];
    return position;
  });
  expect(logOf({ t, s, u }).doubts).toEqual({});
});

test("a ball to one side of zero passes with a ZERO of 0, or on a plate that is said to be so wide", () => {
  const aside = { ...RIG, s: times(RIG.s, 1, -0.12) };
  expect(questions(logOf(aside))).toEqual(["centre refuses"]);
  expect(questions(logOf(aside), { halfWidth: 0.1 })).toEqual(["centre refuses"]);
  expect(questions(logOf(aside), { halfWidth: 0.3 })).toEqual(["centre warns"]);
  expect(questions(logOf(aside, { columns: ["s_x=2:1:0"] }))).toEqual([]);
});

test("unsafe gains are refused with a cure that was tried", () => {
  const log = logOf(strangersAxis(4, { dt: 0.04, seconds: 20, shifts: [[0, 0.06]] }));
  const options = { halfWidth: 0.1, limit: 0.05 };
  expect(() => train(log, options)).toThrow(/lose the ball.*With `limit: 0\.1` the gains pass/);
  expect(train(log, { ...options, limit: 0.1 }).refusals).toEqual([]);
});

test("a very long log is learned from in pieces, which include its one lively minute", () => {
  const length = 10 * MOST_ROWS;
  const [position, velocity, angle, rate, command] = Array.from(
    { length: 5 },
    () => new Float64Array(length),
  );
  command.set(RIG.u, 333_000);
  const log = {
    dt: 0.04,
    axes: { x: { servo: true, stretches: [{ position, velocity, angle, rate, command }] } },
  };
  const commands = thinned(log).axes.x.stretches.flatMap((stretch) => [...stretch.command]);
  expect(commands).toHaveLength(MOST_ROWS);
  expect(commands.filter(Boolean)).toEqual(RIG.u);
});
