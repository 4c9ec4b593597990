import { describe, expect, test } from "vitest";
import { floorOf } from "../../../bench/floor.js";
import { createController, formatGainsFile, toGainsFile } from "../../../host-trainer/index.js";
import { train } from "../../../host-trainer/learning/train.js";
import { dot, tabulate } from "../../../host-trainer/learning/numerics/vectors.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { scoreRun } from "../../../host-trainer/run.js";
import { recordOnSimulator, simulate } from "../../../host-trainer/simulator/experiments.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { Random } from "../../../shared/random.js";
import { beamRows, toCsv } from "../../support/logs.js";
import { exactLog, optimum, randomPlant } from "../../support/plants.js";
import { trackingRig, variant } from "../../support/rigs.js";

const TEXTS = { lab: await recordOnSimulator(PRESETS.lab), servo: await recordOnSimulator(PRESETS.servo) };
const formatOf = (training) => JSON.parse(formatGainsFile(toGainsFile(training))).format;

/** The cost of going from rest to a setpoint 0.1 m away, on an exact plant. */
function costOfAStep(plant, gains) {
  const { A, b } = plant.model;
  const law = createController(gains, "x");
  const path = tabulate(law.horizon, () => 0.1);
  let [x, u, total] = [[0, 0, 0, 0], 0, 0];
  for (let k = 0; k < 600; k++) {
    u = law.step(x, path, u);
    total += dot(plant.Q, [(x[0] - 0.1) ** 2, x[1] ** 2, x[2] ** 2, x[3] ** 2]) + plant.R * u ** 2;
    x = A.map((row, i) => dot(row, x) + b[i] * u);
  }
  return total;
}

test.each([
  [1, [1, 1], [800, 0, 400, 0]],
  [2, [-1, 1], [800, 0, 400, 0]],
  [3, [1, -1], [800, 100, 400, 0]],
  [4, [-1, -1], [3000, 0, 50, 30]],
])(
  "on exact plant %d with signs %j, it costs within 2 percent of the optimum for Q = %j",
  (seed, signs, Q) => {
    const { model, ...rest } = randomPlant(seed, signs);
    const plant = { ...rest, Q, model: { ...model, drift: [0, 0, 0, 0] } };
    const { gains } = train(parseLog(exactLog(plant)), { ...plant, halfWidth: 0.5, method: "data" });
    const best = { dt: plant.dt, axes: { x: optimum(plant, { discount: 0.999, order: 1 }) } };
    expect(costOfAStep(plant, gains) / costOfAStep(plant, best)).toBeLessThan(1.02);
  },
);

describe("on a plant that the built-in equations cannot describe", () => {
  /** A servo that rings at 1.5 Hz, hardly damped, under a ball that is seen two steps late. */
  function run(steps, control) {
    const random = new Random(3);
    const seen = [0, 0];
    let [s, v, angle, rate] = [0, 0, 0, 0];
    return tabulate(steps, (k) => {
      seen.push(s + 0.0002 * random.normal());
      const row = [0.04 * k, seen[k], control(k, seen[k], (seen[k] - (seen[k - 1] ?? 0)) / 0.04, random), s];
      for (let part = 0; part < 40; part++) {
        rate += 0.001 * (89 * (row[2] - angle) - 1.9 * rate);
        angle += 0.001 * rate;
        v += 0.001 * 7 * angle;
        s += 0.001 * v;
      }
      return row;
    });
  }
  const rows = run(
    1200,
    (k, s, v, random) => 0.02 * random.normal() + 0.01 * Math.sin(k / 30) - 0.15 * s - 0.12 * v,
  );
  const log = parseLog(
    toCsv(
      "t,s_x,u_x",
      rows.map((row) => row.slice(0, 3)),
    ),
  );
  const training = train(log, { limit: 0.25, halfWidth: 0.2 });

  function costOf(gains) {
    const law = createController(gains, "x");
    const path = tabulate(600, (k) => 0.05 * (1 - Math.cos(k / 12)));
    let u = 0;
    const followed = run(500, (k, s, v) => (u = law.step([s, v, 0, 0], path.slice(k), u)));
    return followed.reduce(
      (sum, [, , command, s], k) => sum + 800 * (s - path[k]) ** 2 + 410 * command ** 2,
      0,
    );
  }

  test("auto takes the data learner, and says so", () => {
    expect(training.axes.x.learner).toBe("data");
    expect(training.gains.law).toMatchObject(
      train(log, { limit: 0.25, halfWidth: 0.2, method: "data" }).gains.law,
    );
  });

  test("its law does better than gains from the fitted model", () => {
    const plain = train(log, { limit: 0.25, halfWidth: 0.2, horizon: 28, force: true }).gains;
    expect(costOf(training.gains)).toBeLessThan(0.95 * costOf(plain));
  });
});

test("auto takes the model for a short log, and both kinds of gains make format 1", async () => {
  const training = train(parseLog(await recordOnSimulator(PRESETS.lab, { seconds: 6 })));
  expect([training.axes.x.learner, Object.keys(training.gains.law), formatOf(training)]).toEqual([
    "model",
    ["x", "y"],
    1,
  ]);
  expect(scoreRun(simulate(training.gains, PRESETS.lab, { path: "circle" })).rmsError).toBeLessThan(0.01);
});

test("data alone makes format 2, and settings that describe plain gains make only those", () => {
  const log = parseLog(TEXTS.servo);
  const data = train(log, { method: "data" });
  expect([formatOf(data), data.gains.axes]).toEqual([2, {}]);
  for (const options of [
    { order: 1 },
    { offset: false },
    { horizon: 20 },
    { beta: 0.9 },
    { method: "paper", force: true },
  ])
    expect(train(log, options).gains.law).toBeUndefined();
});

test("data takes a given horizon, order, discount and offset, and refuses a beta", () => {
  const learn = (options) => train(parseLog(TEXTS.servo), { method: "data", force: true, ...options });
  expect(createController(learn({ horizon: 40 }).gains, "x").horizon).toBe(40);
  expect(createController(learn({ order: 1 }).gains, "x").horizon).toBe(1);
  expect(learn({ discount: 0.97 }).axes.x.settings.discount).toBe(0.97);
  expect(learn({ offset: false }).gains.law.x).toMatchObject({ drift: [0, 0, 0], rest: [0, 0] });
  expect(() => learn({ beta: 0.8 })).toThrow("`beta`");
});

test.each([10, 100])("at a step of %d ms it looks 2.5 s ahead, and stays near the floor", async (stepMs) => {
  const model = variant("lab", { settings: { "loop.stepMs": stepMs } });
  const { gains } = train(parseLog(await recordOnSimulator(model)), { method: "data" });
  expect(createController(gains, "x").horizon * gains.dt).toBeCloseTo(2.56, 1);
  const run = simulate(gains, model, { path: "step" });
  expect(scoreRun(run).cost / floorOf(run, model)).toBeLessThan(1.2);
});

test("pushes in the log cost next to nothing", () => {
  const pushed = parseLog(TEXTS.servo);
  const { position } = pushed.axes.x.stretches[0];
  for (const [row, speed] of [
    [200, 0.25],
    [204, -0.25],
    [700, -0.25],
    [704, 0.25],
  ]) {
    for (let k = row; k < position.length; k++) position[k] += speed * 0.04 * (k - row);
  }
  const cost = (log) => scoreRun(simulate(train(log, { method: "data" }).gains, PRESETS.servo)).cost;
  expect(cost(pushed)).toBeLessThan(1.03 * cost(parseLog(TEXTS.servo)));
});

test("it finds a reversed sign, and the camera's delay", () => {
  const { gains } = train(parseLog(toCsv("t,s_x,u_x", beamRows({ gain: -7 }))), { method: "data" });
  const law = createController(gains, "x");
  expect(law.step([0, 0, 0, 0], Array(law.horizon).fill(0.05))).toBeLessThan(0);
  // The camera's 15 ms, half a frame, and half a tick.
  expect(Math.abs(train(parseLog(TEXTS.lab), { method: "data" }).axes.x.delay - 0.029)).toBeLessThan(0.005);
});

test("a log of plain tracking is refused by data, and left to the model by auto", () => {
  const { gains } = train(parseLog(TEXTS.lab), { horizon: 30 });
  const rig = trackingRig(PRESETS.lab, gains, { path: "composite" });
  const rows = tabulate(1200, (k) => {
    rig.advance(40);
    const { position, velocity, angle, rate, command } = rig.supervisor.plate.axes[0];
    return [0.04 * k, position, velocity, angle, rate, command];
  });
  const log = parseLog(toCsv("# limit: 20\n# half-width: 0.5\nt,s_x,v_x,alpha_x,omega_x,u_x", rows));
  expect(() => train(log, { method: "data" })).toThrow("no excitation");
  expect(train(log).axes.x.learner).toBe("model");
});

test("a rig that changes halfway through the log is refused", () => {
  const log = parseLog(TEXTS.servo);
  const { command } = log.axes.x.stretches[0];
  for (let k = 600; k < command.length; k++) command[k] *= 4;
  expect(() => train(log, { method: "data" })).toThrow(/half|halves/);
});

test("a command that was switched between two levels is not taken for a saturated one", () => {
  const random = new Random(1);
  let [s, v] = [0, 0];
  const rows = tabulate(1000, (k) => {
    const row = [
      0.04 * k,
      s + 0.0002 * random.normal(),
      0.04 * Math.sign(0.03 * random.normal() - 0.4 * s - 0.3 * v),
    ];
    s += 0.04 * v + 0.0008 * 7 * row[2];
    v += 0.04 * 7 * row[2];
    return row;
  });
  const log = parseLog(toCsv("t,s_x,u_x", rows));
  expect(train(log, { method: "data" }).refusals).toEqual([]);
  expect(() => train(log, { method: "data", limit: 0.04 })).toThrow("sits at its limit in 100%");
});
