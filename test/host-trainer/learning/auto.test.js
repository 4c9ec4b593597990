import { expect, test } from "vitest";
import { train } from "../../../host-trainer/learning/train.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { scoreRun } from "../../../host-trainer/run.js";
import { recordOnSimulator, simulate } from "../../../host-trainer/simulator/experiments.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { learnedGains, variant } from "../../support/rigs.js";

const text = await recordOnSimulator(PRESETS.lab);
const training = train(parseLog(text));
const costOf = (gains) => scoreRun(simulate(gains, PRESETS.lab, { path: "composite" })).cost;

test("the same log gives the same gains", () => {
  expect(train(parseLog(text))).toEqual(training);
});

test("it finds the rig's imbalance, noise and delay", () => {
  const { x, y } = training.axes;
  expect([x.imbalance, y.imbalance]).toEqual([expect.closeTo(2.2, 0), expect.closeTo(-0.1, 0)]);
  expect(x.noise).toBeCloseTo(0.0004, 4);
  // The camera's 15 ms, half a frame, and half a tick.
  expect(Math.abs(x.delay - 0.029)).toBeLessThan(0.005);
});

test("it costs under a quarter of the paper's recipe, and hardly more from 16 s of data", async () => {
  const cost = costOf(training.gains);
  expect(cost).toBeLessThan(costOf(train(parseLog(text), { method: "paper", force: true }).gains) / 4);
  const short = parseLog(await recordOnSimulator(PRESETS.lab, { seconds: 16 }));
  expect(costOf(train(short).gains)).toBeLessThan(1.15 * cost);
});

test.each(["lab", "servo"])("it keeps the ball on the %s rig with 300 ms of camera delay", async (preset) => {
  const model = variant(preset, { optics: { delay: 0.3 } });
  const gains = await learnedGains(model);
  for (const path of ["step", "composite", "figure-eight"]) {
    const run = simulate(gains, model, { path });
    expect(run.failure).toBeUndefined();
    expect(scoreRun(run).rmsError).toBeLessThan(0.03 * model.settings["plate.width"]);
  }
});

test("the delay margin that it reports holds on the rig", () => {
  const withDelay = (share) => {
    const delay =
      PRESETS.lab.optics.delay +
      share * Math.min(training.axes.x.margins.delay, training.axes.y.margins.delay);
    return simulate(training.gains, variant("lab", { optics: { delay } }), { path: "step", seconds: 60 })
      .failure;
  };
  expect([withDelay(0.7), withDelay(1.6)]).toEqual([undefined, expect.any(String)]);
});

test.each(["lab", "servo"])(
  "damage to every twentieth row of the %s rig's log costs next to nothing",
  async (preset) => {
    const clean = await recordOnSimulator(PRESETS[preset]);
    const damaged = clean
      .split("\n")
      .map((line, i) => (i > 10 && i % 20 === 0 ? `${line.slice(0, 20)}\0` : line));
    const [whole, mended] = [clean, damaged.join("\n")].map((log) => train(parseLog(log)));
    const cost = ({ gains }) => scoreRun(simulate(gains, PRESETS[preset], { path: "composite" })).cost;
    expect(mended.axes.x.rows).toBeGreaterThan(1100);
    expect(cost(mended)).toBeLessThan(1.1 * cost(whole));
  },
);
