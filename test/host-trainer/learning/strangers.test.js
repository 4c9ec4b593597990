// Gains from other people's logs, run in closed loop on the made-up rig that wrote the log.
import { expect, test } from "vitest";
import { createController, parseLog, train } from "../../../host-trainer/index.js";
import { isUnshaken } from "../../../host-trainer/learning/gate/shaking.js";
import { Random } from "../../../shared/random.js";
import { ballplate, tempFile, tempFolder } from "../../support/cli.js";
import { csvOf, strangersAxis } from "../../support/strangers.js";

const RIG = { dt: 0.04, gain: 5.9, servoLag: 0.05, delay: 0.05, noise: 0.0002, grain: 0.001, steps: false };
const textOf = ({ t, s, u }, head = "") => csvOf(`${head}t,s_x,u_x`, t, s, u);
const logOf = (rig, head) => parseLog(textOf(strangersAxis(1, rig), head));
const rms = (values) => Math.hypot(...values) / Math.sqrt(values.length);
const path = (t) => 0.04 * Math.tanh(2 * Math.sin(0.8 * t));

/** The RMS error in m, and the RMS change of the command in rad. `law(t, seen, applied)` gives the command. */
function follow(rig, law) {
  const control = (...args) => Math.max(-0.25, Math.min(0.25, law(...args)));
  const { t, s, u } = strangersAxis(2, { ...rig, seconds: 20, control });
  const error = rms(s.map((position, k) => position - path(t[k])).slice(100));
  return { error, roughness: rms(u.slice(101).map((command, k) => command - u[100 + k])) };
}

function lawOf(gains) {
  const law = createController(gains, "x");
  let last = 0;
  return (t, seen, applied) => {
    const speed = (seen - last) / gains.dt;
    last = seen;
    const ahead = Array.from({ length: law.horizon }, (_, k) => path(t + k * gains.dt));
    return law.step([seen, speed], ahead, applied);
  };
}

test.each([
  ["a smooth path", {}],
  ["a setpoint that jumps", { steps: true, dt: 0.02 }],
  ["a fast loop", { dt: 0.01, grain: 0 }],
])("a PID on %s is unshaken, and with steps of ±0.3° it is not", (_, changes) => {
  const verdicts = [0, 0.005].map((shaking) => isUnshaken(logOf({ ...RIG, ...changes, shaking }), "x"));
  expect(verdicts).toEqual([true, false]);
});

test("neither an uneven clock nor a lost row passes for shaking", () => {
  const rig = strangersAxis(1, { ...RIG, shaking: 0 });
  const random = new Random(1);
  const t = rig.t.map((time) => time + random.uniform(-0.012, 0.012));
  const log = parseLog(textOf({ ...rig, t, s: rig.s.map((seen, k) => (k % 200 === 50 ? "" : seen)) }));
  expect([log.warnings.join(), isUnshaken(log, "x")]).toEqual([expect.stringContaining("resampled"), true]);
});

test("a smooth command that does not answer the ball is no feedback", () => {
  const random = new Random(1);
  let drift = 0;
  const control = (t) => (drift += 0.0001 * random.normal() - 0.1 * drift) + 0.01 * Math.cos(2 * t);
  expect(isUnshaken(logOf({ ...RIG, control, grain: 0 }), "x")).toBe(false);
});

test.each([0.02, 0.13])(
  "an unshaken log of a camera that is %f s late gives gains that hold the ball",
  (delay) => {
    const rig = { ...RIG, delay, shaking: 0 };
    const log = logOf(rig);
    for (const options of [{ feel: "hardest" }, { Q: [8000, 0, 400, 0] }]) {
      const { gains, warnings, axes, cost } = train(log, options);
      expect(warnings[0]).toMatch(/nothing shook the rig.*lag is a guess.*random shaking/);
      expect([axes.x.learner, axes.x.lagGuessed, cost.Q[0]]).toEqual(["model", true, options.Q?.[0] ?? 800]);
      for (const law of [gains.law, undefined])
        expect(follow(rig, lawOf({ ...gains, law })).error).toBeLessThan(0.008);
    }
  },
);

test("an unshaken log is refused by the methods that trust it, and for gains with no room for more lag", () => {
  const log = logOf({ ...RIG, shaking: 0 });
  for (const method of ["data", "paper"])
    expect(() => train(log, { method })).toThrow(/nothing shook the rig.*`method: "auto"`.*random shaking/);
  const quiet = logOf({ ...RIG, shaking: 0, noise: 0.00003, grain: 0 });
  const { refusals } = train(quiet, { Q: [8e5, 0, 400, 0], limit: 2, force: true });
  expect(refusals[0]).toContain("too stiff");
});

test("neither train nor inspect gives an unshaken log's lag, or promises an error", async () => {
  const file = tempFile("pid.csv", textOf(strangersAxis(1, { ...RIG, shaking: 0 })));
  const trained = await ballplate("train", file, "--out", `${tempFolder()}/gains.json`, "--feel", "hard");
  expect(trained.stderr).toMatch(/nothing shook the rig[^]*hard feel cannot be had/);
  expect(trained.stdout).not.toMatch(/\d mm|ms late/);
  const { stdout } = await ballplate("inspect", file);
  expect(stdout).toMatch(/a lag that this log cannot show[^]*nothing shook the rig[^]*ballplate train/);
});

test("a harder feel follows more closely, a softer one is calmer, and the normal one beats a PID", () => {
  const log = logOf(RIG);
  const [soft, normal, hardest] = ["soft", "normal", "hardest"].map((feel) => {
    const training = train(log, {
      feel,
      method: feel === "normal" ? "auto" : "data",
      limit: 0.25,
      halfWidth: 0.1,
    });
    expect([training.feel, training.warnings]).toEqual([feel, []]);
    return { ...follow(RIG, lawOf(training.gains)), weight: training.cost.Q[0] };
  });
  expect([soft.weight, normal.weight, hardest.weight]).toEqual([1360, 8000, 80000]);
  expect(normal.error).toBeLessThan(soft.error);
  expect(soft.roughness).toBeLessThan(normal.roughness);
  expect(normal.roughness).toBeLessThan(hardest.roughness);
  let last = 0;
  const pd = (t, seen) => (9 * (path(t) - seen) - (5 * (last - (last = path(t) - seen))) / RIG.dt) / RIG.gain;
  expect(normal.error).toBeLessThan(follow(RIG, pd).error / 2);
});

test("without a feel, the cost is the one that is given, stated or usual", () => {
  expect(train(logOf(RIG), { method: "data" }).cost).toEqual({ Q: [800, 0, 400, 0], R: 10 });
  const paper = { Q: [800, 0, 400, 0], R: 5 };
  expect(train(logOf(RIG), { R: 5, method: "data" }).cost).toEqual(paper);
  expect(train(logOf(RIG, "# R: 5\n"), { method: "data" }).cost).toEqual(paper);
  expect(() => train(logOf(RIG), { feel: "hard", R: 5 })).toThrow("either `feel`, or `Q` and `R`");
  expect(() => train(logOf(RIG), { feel: "firm" })).toThrow("softest, soft, normal, hard, hardest");
});

test("a sensor's delay that is given is not guessed", () => {
  const { gains } = train(logOf(RIG), { sensorDelay: 0.03, method: "data" });
  expect(gains.law.x.delay).toBeCloseTo(0.03, 3);
});
