// Each file in test/slips is a made-up log in the shape of one that is easily misread. In most of them a solid ball,
// with 7 m/s² per rad, rolls on a servo with 60 ms of lag. Every cure that a refusal names is applied here.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readGainsFile } from "../../../host-trainer/files/gains-file.js";
import { planReading } from "../../../host-trainer/inspection/inspect.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { readLogs, readLogTable } from "../../../host-trainer/logs/read.js";
import { responseLines } from "../../../host-trainer/report/inspection-words.js";
import { ballplate, tempFile, tempFolder } from "../../support/cli.js";
import { refusalOf } from "../../support/logs.js";
import { csvOf, slopeOf, strangersAxis } from "../../support/strangers.js";

const slip = (name) => `test/slips/${name}`;

async function inspect(path, ...flags) {
  const { code, stdout } = await ballplate("inspect", path, "--json", ...flags);
  expect(code).toBe(0);
  const result = JSON.parse(stdout);
  const names = result.columns.map(({ name }) => name ?? "-").join(" ");
  return { ...result, names, guessed: result.guesses.join("\n"), response: result.log?.responses[0] };
}

async function train(path, ...flags) {
  const out = join(tempFolder(), "gains.json");
  const { code, stdout } = await ballplate("train", path, "--out", out, "--json", ...flags);
  expect(existsSync(out)).toBe(code === 0);
  return { ...JSON.parse(stdout), code, out };
}

const flagsIn = (message) => [...message.matchAll(/--column \S+[^\s.,]/g)].map(([flag]) => flag.split(" "));

function expectSolidBall({ moves, gain, lag, assumed }) {
  expect({ moves, assumed }).toEqual({ moves: true, assumed: undefined });
  expect(Math.abs(gain - 7)).toBeLessThan(0.3);
  expect(Math.abs(lag - 0.06)).toBeLessThan(0.02);
}

test("a sound log needs no guess, and raises no doubt", async () => {
  const { response, guesses, log } = await inspect(slip("sound.csv"));
  expectSolidBall(response);
  expect([guesses, log.warnings, log.doubts, log.flags]).toEqual([[], [], [], ""]);
  expect(log.train).toBe("ballplate train test/slips/sound.csv --out gains.json");
});

test("Teleplot lines give the same samples", () => {
  expect(readLogs([slip("teleplot.txt")]).axes).toEqual(readLogs([slip("sound.csv")]).axes);
});

test("a motor's speed is not taken for a tilt, and has no lag or gain", async () => {
  const { problem, response, log } = await inspect(slip("speed-as-tilt.csv"));
  expect(problem).toMatch(/a motor's speed.*running sum/);
  expect([response.moves, log.train]).toEqual([false, undefined]);
  expect(await train(slip("speed-as-tilt.csv"), ...log.flags.split(" "))).toMatchObject({
    code: 3,
    error: problem,
  });
});

test("the sum of a motor's speed trains", async () => {
  const { t, s, u, dt } = strangersAxis(3, { dt: 0.04 });
  const logOf = (command) => tempFile("log.csv", csvOf("t,s_x,u_x", t, s, command));
  expect((await train(logOf(slopeOf(u, dt)))).error).toContain("log that sum as the command");
  expect(await train(logOf(u))).toMatchObject({ code: 0, warnings: [] });
});

test("a weak gain is questioned, and either scale that is offered mends it", async () => {
  const { code, error } = await train(slip("weak-gain.csv"));
  expect([code, error]).toEqual([3, expect.stringMatching(/0\.35 m\/s² per rad.*about 20 times off/)]);
  expect(flagsIn(error).map(([, flag]) => flag)).toEqual(["s_x=2:20", "u_x=3:0.05"]);
  for (const cure of flagsIn(error))
    expect(await train(slip("weak-gain.csv"), ...cure)).toMatchObject({ code: 0, warnings: [] });
  const inspected = await inspect(slip("weak-gain.csv"));
  expect([inspected.problem, inspected.log.train]).toEqual([error, undefined]);
});

test("volts need both scales, and are no centimetres", async () => {
  const path = slip("scope-volts.csv");
  const { problem, log, guessed } = await inspect(path);
  expect(problem).toMatch(/"Volt".*--column s_x=2:SCALE:ZERO --column u_x=3:SCALE:ZERO/);
  expect([log, guessed]).toEqual([undefined, expect.not.stringMatching(/ cm| deg/)]);
  const inUnits = await train(path, "--column", "t=1", "--column", "s_x=2:cm", "--column", "u_x=3:deg");
  expect(inUnits).toMatchObject({
    code: 2,
    error: expect.stringMatching(/is in "Volt", but --column s_x says cm/),
  });
  const scaled = await inspect(path, "--column", "s_x=2:0.03:0", "--column", "u_x=3:0.01342:0");
  expectSolidBall(scaled.response);
  expect(scaled.log.train).toBeDefined();
  expect(responseLines(scaled.log.responses, scaled.columns)[0]).toMatch(
    /^u_x \(column 3\) moves s_x \(column 2\)/,
  );
});

test("a position from one end is refused, with the ZERO that centres it", async () => {
  const path = slip("from-one-end.csv");
  const { code, error } = await train(path);
  expect([code, error]).toEqual([3, expect.stringMatching(/0\.15 m to one side of zero.*s_x=2:1:0\.149/)]);
  const cured = await train(path, ...flagsIn(error)[0]);
  expect(cured).toMatchObject({ code: 0, warnings: [] });
  expect(cured.axes.x.halfWidth).toBeLessThan(0.08);
  const { guessed, log } = await inspect(path);
  expect([guessed, log.flags]).toEqual([expect.stringContaining("to one side"), "--column s_x=s_x:1:0.149"]);
});

test("rates make no second axis, and a scale that came from the gain does not confirm it", async () => {
  const { stdout } = await ballplate("inspect", slip("velocity-as-y.csv"));
  expect(stdout).toContain('column 3 ("offset_vel") is the rate of column 2 ("offset")');
  expect(stdout).toContain('column 5 ("rotation_vel") is the rate of column 4 ("rotation")');
  expect(stdout).toMatch(/--column s_x=offset:mm --column u_x=rotation:\S+\n$/);
  expect(stdout).toContain("How strongly is not known");
  expect(stdout).not.toContain("m/s²");

  const flags = ["s_x=2:mm", "u_x=4:0.00032", "s_y=3:0.001", "u_y=5:0.00025"].flatMap((flag) => [
    "--column",
    flag,
  ]);
  expect((await train(slip("velocity-as-y.csv"), ...flags)).error).toMatch(
    /Axis y: .*is the rate of column 2/,
  );
});

test("a setpoint is neither the ball nor its command", async () => {
  const path = slip("setpoint-no-command.txt");
  const { problem, guessed } = await inspect(path);
  expect(problem).toMatch(/no command column.*column 3 is the setpoint of column 2/);
  expect(guessed).toContain("column 1 is in ms");
  const read = (s, u) =>
    train(
      path,
      "--dt",
      0.04,
      ...["t=none", `s_x=${s}:mm:240`, `u_x=${u}:0.001:240`].flatMap((flag) => ["--column", flag]),
    );
  expect((await read(3, 2)).error).toContain(
    "column 3 is the setpoint of column 2, and not a ball's position",
  );
  expect((await read(2, 3)).error).toContain("column 3 is the setpoint of column 2, and not a command");
});

test("a velocity that is not the ball's is left out", () => {
  const path = slip("velocity-is-not-the-balls.csv");
  const { axes, warnings } = readLogs([path]);
  expect(warnings).toEqual([
    expect.stringContaining('column 4 ("velocity") disagrees with the slope of s_x'),
  ]);
  expect(axes).toEqual(readLogs([path], { columns: ["v_x=none"] }).axes);
});

test("a ball in a short tube is fitted between its bounces", async () => {
  const { response, log } = await inspect(slip("short-tube.csv"));
  expectSolidBall(response);
  expect(log.doubts).toContainEqual(
    expect.stringMatching(/does not roll freely below -3\d mm and above 3\d mm/),
  );
});

test("a level that shifts trains, with a warning, for the last level", async () => {
  const { code, warnings, axes, out } = await train(slip("lost-steps.csv"));
  expect(code).toBe(0);
  expect(warnings[0]).toContain("the level shifts 3 times (1.7° at 15 s, 1.7° at 30 s, 1.7° at 45 s)");
  expect(axes.x.imbalance).toBeCloseTo(-0.09, 2);
  expect(readGainsFile(out).axes.x).toBeDefined();
});

test("rows in which the ball was not detected have no ball", async () => {
  const path = slip("held-while-lost.csv");
  const lost = readFileSync(path, "utf8").match(/^[\d.]+,0,/gm).length;
  const { names, log, guessed } = await inspect(path);
  expect(names).toBe("t seen s_x s_y u_x u_y - -");
  expect(log.warnings).toEqual([expect.stringContaining(`dropped ${lost} rows with no ball`)]);
  expect(guessed).toContain("--column seen=none");
  log.responses.filter(({ ball, command }) => ball === command).forEach(expectSolidBall);
});

test.each([
  ["never-seen.csv", "the ball was never seen"],
  ["position-only.csv", "has no command column: besides time"],
])("%s is refused by both commands: %s", async (name, cause) => {
  const { problem } = await inspect(slip(name));
  expect(problem).toContain(cause);
  expect(await train(slip(name))).toMatchObject({ code: 2, error: problem });
});

test("a P controller's commands keep their own axes, and are refused", async () => {
  const { names, problem } = await inspect(slip("p-only.csv"));
  expect(names).toBe("t s_x s_y u_x u_y");
  expect(problem).toMatch(/"Roll"\) is only a multiple of the ball's column 2.*random steps/);
});

test("of two commands that are the same, the axis that answers is trained alone", async () => {
  const columns = (x, y) => [`s_x=${x}`, `s_y=${y}`, "u_x=angle_x:deg", "u_y=angle_y:-deg"];
  for (const [axis, flags] of Object.entries({ x: columns(2, 3), y: columns(3, 2) })) {
    const given = ["--dt", 0.033, "--method", "data", ...flags.flatMap((flag) => ["--column", flag])];
    const { warnings, axes } = await train(slip("same-command-twice.csv"), ...given);
    expect([warnings, Object.keys(axes)]).toEqual([
      [expect.stringContaining("the same in every row")],
      [axis],
    ]);
  }
});

test("alpha may be the command, a length wins over pixels, and the title gives the step", async () => {
  const { names, log, response } = await inspect(slip("alpha-is-the-command.txt"));
  expect([names, log.dt, response.assumed]).toEqual(["- u_x s_x -", 0.05, undefined]);
  expect(response.gain).toBeCloseTo(7, 0);
  expect(log.train).toContain("--dt 0.05");
});

test.each([
  ["Beam run\tSampling Period : 50 ms", 0.05],
  ["# sample rate = 40 Hz", 0.025],
  ["Run 3, dt=0,02 s", 0.02],
  ["PWM period 20 ms", "SECONDS"],
])("with the title %j, the step that is offered is %s", (title, step) => {
  const { s, u } = strangersAxis(1, { seconds: 5 });
  expect(refusalOf(() => parseLog(`${title}\n${csvOf("s_x,u_x", s, u)}`))).toMatch(`--dt ${step},`);
});

test("drag is named as a cause of a weak gain", async () => {
  const { code, warnings } = await train(slip("ball-in-liquid.csv"), "--column", "u_x=3", "--method", "data");
  expect([code, warnings]).toEqual([0, [expect.stringContaining("either drag holds it back")]]);
});

test("a plate's angle is not taken for a ball", async () => {
  const { names, problem } = await inspect(slip("imu-no-ball.csv"));
  expect([names, problem]).toEqual(["t - - - -", expect.stringContaining("no column is a ball")]);
});

test("a ball that a leaning desk parks to one side keeps its zero", async () => {
  const path = slip("leaning-desk.csv");
  expect(planReading(readLogTable(path), {})).toMatchObject({ guesses: [], options: { columns: [] } });
  expect(await train(path, "--method", "data")).toMatchObject({ code: 0, warnings: [] });
});
