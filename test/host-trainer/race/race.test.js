import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readRun } from "../../../host-trainer/diagnosis/read-run.js";
import { formatGainsFile } from "../../../host-trainer/files/gains-format.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { waypointLoop } from "../../../host-trainer/procedures/waypoint-loop.js";
import { pidController } from "../../../host-trainer/race/pid.js";
import { race } from "../../../host-trainer/race/race.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { ballplate, startBallplate, tempFile, tempFolder } from "../../support/cli.js";
import { until } from "../../support/live.js";
import { learnedGains, rigWith } from "../../support/rigs.js";
import { serveRig } from "../../support/served-rig.js";
import { missingTerminals } from "../../support/terminals.js";

const gains = await learnedGains(PRESETS.servo);
const gainsFile = (more) => tempFile("gains.json", formatGainsFile({ ...gains, ...more }));
const SERVO = ["--preset", "servo"];

/** A program that answers each observation `now` with `answer`. */
function program(answer) {
  const source = `require("readline").createInterface(process.stdin).on("line", (line) => {
    const now = JSON.parse(line);
    console.log(${answer});
  });`;
  return ["--program", `"${process.execPath}" "${tempFile("mine.cjs", source)}"`];
}
const PD = `[0, 1].map((i) => 1.2 * (now.target[i] - now.position[i]) + 0.5 * (now.target_velocity[i] - now.velocity[i])).join()`;

async function raced(...args) {
  const out = join(tempFolder(), "race");
  const { code, stdout, stderr } = await ballplate("race", ...args, "--out", out, "--json");
  return { ...JSON.parse(stdout), code, stderr, out };
}

test("gains, a PID and a program run the same paths, and the same law gets the same score", async () => {
  const star = tempFile("loop.csv", "x,y\n0.05,0\n0,0.05\n-0.05,0\n");
  const contenders = [gainsFile(), "--pid", "1.2,0,0.5", ...program(PD)];
  const paths = ["--path", "circle", "--path", star];
  const { code, runs, ranking, report } = await raced(...contenders, ...SERVO, ...paths, "--seconds", 8);
  expect([code, runs.map(({ seconds }) => seconds)]).toEqual([0, Array(6).fill(8)]);
  expect(ranking.map(({ contender }) => contender).slice(0, 1)).toEqual([contenders[0]]);
  for (const [learned, pid, mine] of [runs.slice(0, 3), runs.slice(3)]) {
    expect(learned.rmsError).toBeLessThan(pid.rmsError / 2);
    expect([mine.rmsError, mine.roughness]).toEqual(
      [pid.rmsError, pid.roughness].map((x) => expect.closeTo(x, 6)),
    );
    const [ofLearned, ofPid] = [learned, pid].map(({ csv }) =>
      readRun(csv).samples.flatMap(({ onPath, axes }) => (onPath ? [axes[0].reference] : [])),
    );
    expect(ofLearned).toHaveLength(ofPid.length);
    expect(Math.max(...ofPid.map((place, k) => Math.abs(place - ofLearned[k])))).toBeLessThan(0.001);
  }
  expect(readFileSync(report, "utf8")).toMatch(/A race on the simulated servo rig[^]*PID 1.2,0,0.5/);
});

test("a contender that drops the ball or breaks fails alone, and gets no figure", async () => {
  const out = tempFolder();
  writeFileSync(join(out, "report.html"), "mine");
  const broken = ['"NaN,0"', '"hello"', "process.exit()"].flatMap((bad) =>
    program(`now.time < 1 ? "0 0" : ${bad}`),
  );
  const args = ["--pid", "20,0,0", "--pid", "1,0,0.5", ...broken, "--path", "circle", "--seconds", 3];
  const { code, stdout } = await ballplate("race", ...args, ...SERVO, "--out", out);
  expect([code, stdout.match(/ failed$/gm).length]).toEqual([0, 4]);
  expect(stdout).toMatch(
    /closest was PID 1,0,0.5 with [\d.]+ mm\.\n[^]*rim[^]*\[NaN, 0\][^]*"hello"[^]*It ended/,
  );
  expect(readFileSync(join(out, ".earlier/copy/report.html"), "utf8")).toBe("mine");
});

test("on a current-driven plate, the PID asks for a tilt", async () => {
  const { runs } = await raced(
    "--pid",
    "0.5,0.1,0.35",
    "--preset",
    "lab",
    "--path",
    "setpoint",
    "--seconds",
    10,
  );
  expect(runs[0]).toMatchObject({ seconds: 10, rmsError: expect.closeTo(0, 1.5) });
});

test("the PID's integral stops while the tilt is at its limit", () => {
  const pid = pidController([1, 1, 0], trueSettings(PRESETS.servo));
  const at = (error) => ({
    target: [error, 0],
    position: [0, 0],
    velocity: [0, 0],
    targetVelocity: [0, 0],
    seen: true,
  });
  for (let k = 0; k < 100; k++) pid(at(1));
  expect([pid(at(0.1))[0], pid(at(0))[0]]).toEqual([0.1, expect.closeTo(0.004, 9)]);
});

test.each([
  [() => SERVO, 2, "Name a contender"],
  [() => ["--pid", "1,2", ...SERVO], 2, "three numbers"],
  [() => ["--pid", "1,0,1", "--path", "cirle", ...SERVO], 2, "neither a path's name nor a file"],
  [() => ["--pid", "1,0,1", "--port", "sim", ...SERVO], 2, "cannot be used with"],
  [() => [gainsFile(), "--preset", "lab"], 4, "are for servos"],
  [() => ["--stored", ...SERVO], 2, "cannot be used with"],
  [() => ["--pid", "1,0,1", ...program('"ready"'), ...SERVO], 2, "two numbers"],
])("bad input %# is refused before any run", async (args, exitCode, words) => {
  const { code, error, out } = await raced(...args());
  expect([code, error, existsSync(out)]).toEqual([exitCode, expect.stringContaining(words), false]);
});

test("on a real rig, a trip is never cleared and ends the race, and nothing is stored", async () => {
  const rig = rigWith(PRESETS.lab);
  const link = await RigLink.open(simulatedTransport(rig));
  const stored = JSON.stringify(rig.preferences);
  const shove = () => ((rig.hardware.physics.axes[0].rate = 20), [0, 0]);
  const contenders = ["first", "second"].map((name) => ({
    name,
    start: async () => ({ controller: shove }),
  }));
  const heats = [];
  const options = { contenders, paths: [{ name: "circle", course: "circle" }], seconds: 2, delays: [0, 0] };
  await expect(
    race(link, await link.settings(), { ...options, onStart() {}, onHeat: (heat) => heats.push(heat) }),
  ).rejects.toMatchObject({ code: "faulted" });
  expect(heats).toMatchObject([{ contender: "first", run: { failure: expect.any(String) } }]);
  expect([rig.supervisor.powered, JSON.stringify(rig.preferences)]).toEqual([false, stored]);
});

test("with no rim and no restart, every kind of contender runs every kind of path, though one drops the ball", async () => {
  const rig = rigWith(PRESETS.stepper);
  const link = await RigLink.open(simulatedTransport(rig));
  const settings = await link.settings();
  const pid = (name, numbers) => ({
    name,
    start: async () => ({ controller: pidController(numbers, settings) }),
  });
  const contenders = [
    { name: "learned", gains: await learnedGains(PRESETS.stepper) },
    pid("wild", [30, 0, 0]),
    pid("tame", [1, 0, 0.5]),
  ];
  const points = [0.03, -0.03].map((x) => ({ x, y: 0 }));
  const paths = ["circle", waypointLoop(points, settings, "line"), "step"].map((course) => ({
    name: "",
    course,
  }));
  const failed = [];
  const onHeat = ({ run }) => failed.push(run.failure !== undefined);
  await race(link, settings, { contenders, paths, seconds: 5, delays: [0, 0], onStart() {}, onHeat });
  expect([failed, rig.supervisor.powered]).toEqual([paths.flatMap(() => [false, true, false]), false]);
});

test.skipIf(missingTerminals)(
  "on a serial port, refused gains stay off, and Ctrl-C keeps the runs so far",
  async () => {
    const rig = rigWith(PRESETS.servo, gains);
    const { port, requests } = await serveRig(rig);
    const folder = tempFolder();
    const refused = await startBallplate(folder, "race", gainsFile({ refused: ["No."] }), "--port", port)
      .done;
    expect([refused.code, requests.includes("start")]).toEqual([3, false]);

    const args = ["--stored", "--pid", "1,0,0.5", "--path", "circle", "--seconds", 1];
    const { child, printed, done } = startBallplate(folder, "race", ...args, "--port", port);
    await until(() => printed.stderr.includes("Run 2 of 2") && rig.supervisor.powered);
    child.kill("SIGINT");
    expect(await done).toMatchObject({
      code: 130,
      stderr: expect.stringContaining("The runs so far are in race"),
    });
    expect(readdirSync(join(folder, "race"))).toEqual(["1-circle-stored-gains.csv", "report.html"]);
    expect(rig.supervisor.powered).toBe(false);
  },
);
