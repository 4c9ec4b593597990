import { expect, test } from "vitest";
import { TrainingError } from "../../../host-trainer/errors.js";
import { loopRefusal } from "../../../host-trainer/learning/gate/loop-checks.js";
import { train } from "../../../host-trainer/learning/train.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { recordOnSimulator } from "../../../host-trainer/simulator/experiments.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { clamp } from "../../../shared/numbers.js";
import { Random } from "../../../shared/random.js";
import { exactLog, randomPlant } from "../../support/plants.js";
import { variant } from "../../support/rigs.js";

const TEXTS = { lab: await recordOnSimulator(PRESETS.lab), servo: await recordOnSimulator(PRESETS.servo) };

/** A preset's log, with `change` applied to each stretch of each axis. */
function changed(preset, change) {
  const log = parseLog(TEXTS[preset]);
  for (const { stretches } of Object.values(log.axes)) stretches.forEach(change);
  return log;
}

function shuffle({ command }) {
  const random = new Random(1);
  const keyed = [...command].map((value) => [random.uniform(), value]);
  command.set(keyed.sort(([a], [b]) => a - b).map(([, value]) => value));
}

const pinned = ({ position }) => position.fill(Math.max(...position), 300);
const saturated = ({ command }) => command.set(command.map((value) => clamp(6 * value, 20)));
function turned(preset, angle) {
  const log = parseLog(TEXTS[preset]);
  log.axes.x.stretches.forEach(({ position: xs }, i) => {
    const ys = log.axes.y.stretches[i].position;
    xs.forEach((x, k) => {
      [xs[k], ys[k]] = [
        x * Math.cos(angle) - ys[k] * Math.sin(angle),
        x * Math.sin(angle) + ys[k] * Math.cos(angle),
      ];
    });
  });
  return log;
}
const crossed = (preset) => parseLog(TEXTS[preset], { columns: ["u_x=u_y", "u_y=u_x"] });

test.each(
  ["auto", "data", "paper"].flatMap((method) => [
    [
      "a constant command",
      method,
      () => changed("lab", ({ command }) => command.fill(1)),
      "command is constant",
    ],
    ["a shuffled current", method, () => changed("lab", shuffle), "does not move the plate"],
    ["a shuffled tilt", method, () => changed("servo", shuffle), "does not move the ball"],
    [
      "pure feedback",
      method,
      () => parseLog(exactLog(randomPlant(1), { shake: () => 0, rows: 150 })),
      "no excitation",
    ],
    ["40 rows", method, () => parseLog(exactLog(randomPlant(1), { rows: 40 })), "too short: 40 rows"],
    ["a ball at the rim", method, () => changed("lab", pinned), "lay at the rim"],
    ["a command at its limit", method, () => changed("lab", saturated), /sits at its limit.*tilt.shake/],
    ["a camera turned by 35°", method, () => turned("servo", 0.6), "as well as"],
    ["crossed currents", method, () => crossed("lab"), "does not move this axis, but moves y"],
    ["crossed servos", method, () => crossed("servo"), "does not move this axis, but moves y"],
  ]),
)("%s is refused by %s, for that reason", (_, method, log, reason) => {
  expect(() => train(log(), { method })).toThrow(reason);
});

test("the paper's settings fail the gate on a late camera, and force still gives them", async () => {
  const log = parseLog(await recordOnSimulator(variant("lab", { optics: { delay: 0.12 } })));
  expect(() => train(log, { method: "paper" })).toThrow(/on the fitted model.*Use `method: "auto"`/);
  const { gains, refusals } = train(log, { method: "paper", force: true });
  expect([refusals[0], gains.axes.x.horizon]).toEqual([expect.stringContaining("Axis x"), 10]);
});

test("force cannot make gains of a rank-deficient problem", () => {
  const attempt = () =>
    train(
      changed("lab", ({ command }) => command.fill(1)),
      { method: "paper", force: true },
    );
  expect(attempt).toThrow(TrainingError);
  expect(attempt).toThrow("rank-deficient");
});

test.each([
  [{ stable: false }, "is unstable on the fitted model"],
  [{ delay: 0.039 }, "one more step (40 ms) of sensor delay"],
  [{ gainDown: 0.76 }, "25% less actuator gain"],
  [{ gainUp: 1.24 }, "25% more actuator gain"],
])("a margin of %j is too thin", (thin, reason) => {
  const trial = { problem: { dt: 0.04 }, run: () => 1 };
  const enough = { stable: true, delay: 0.04, gainDown: 0.75, gainUp: 1.25 };
  expect(loopRefusal(trial, {}, enough)).toBeUndefined();
  expect(loopRefusal(trial, {}, { ...enough, ...thin })).toContain(reason);
});

test("gains with no reserve for a saturated command are refused, or with a given discount doubted", () => {
  const log = parseLog(TEXTS.lab);
  // The paper's gains keep the ball from 16.5 A, and still have too little in reserve at 20 A.
  const strained = (options) => train(log, { method: "paper", limit: 18, force: true, ...options });
  expect(strained().refusals[0]).toContain("25% larger moves");
  expect(strained({ discount: 0.9 })).toMatchObject({ refusals: [], warnings: strained().refusals });
  expect(train(log, { limit: 16 })).toMatchObject({ refusals: [], warnings: [] });
});
