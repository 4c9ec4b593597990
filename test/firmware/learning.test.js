import { describe, expect, test } from "vitest";
import { learnByButton } from "../../bench/learning/by-button.js";
import { RigLink } from "../../host-trainer/link/rig-link.js";
import { scoreRun } from "../../host-trainer/run.js";
import { followOnSimulator } from "../../host-trainer/simulator/experiments.js";
import { PRESETS } from "../../host-trainer/simulator/presets.js";
import { SimulatedRig, storing } from "../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../host-trainer/simulator/true-settings.js";
import { encodeGains } from "../../shared/gains-blob.js";
import { PATHS } from "../../shared/paths.js";
import { advanceUntil, learnedGains, rigWith, variant } from "../support/rigs.js";

/** Gains for the paper's cost, which are soft. */
const soft = await learnedGains(PRESETS.servo);

const machineOf = (rig) => rig.firmware.machine;
const storedBlob = (rig) => machineOf(rig).stored.gains.read(false, 2);

function press(rig, milliseconds) {
  rig.advance(100);
  rig.hardware.buttonDown = true;
  rig.advance(milliseconds);
  rig.hardware.buttonDown = false;
  rig.advance(100);
}

/** A rig that has been learning for `seconds` in this stage. */
function learningRig(model, gains, stage, seconds = 0) {
  const rig = rigWith(model, gains);
  rig.advance(100);
  expect(machineOf(rig).learn()).toBe("ok");
  advanceUntil(rig, () => machineOf(rig).learning.stage === stage, 120_000);
  if (seconds) rig.advance(1000 * seconds);
  return rig;
}

function outcomeOf(rig) {
  advanceUntil(rig, () => !machineOf(rig).learner, 200_000);
  return machineOf(rig).learning.outcome;
}

/** How many flashes, or with `level` 0 winks, the LED shows in a row. */
function longestCount(rig, level = 1) {
  const levels = Array.from({ length: 800 }, () => (rig.advance(10), +(rig.hardware.readPin(25) === level)));
  const rows = levels.join("").match(/(0{20,}1{15,17}(?=0))((?<=1)0{23,25}1{15,17}(?=0))*/g);
  return Math.max(...rows.map((row) => row.match(/1+/g).length));
}

test.each(Object.keys(PRESETS))(
  "the %s rig learns from its button, tracks, and keeps the gains",
  (preset) => {
    const model = PRESETS[preset];
    const rig = rigWith(model);
    const { outcome, seconds } = learnByButton(rig);
    expect([outcome, rig.supervisor.mode, PATHS[rig.supervisor.path]]).toEqual([
      "stored",
      "track",
      "rectangle",
    ]);
    expect(seconds).toBeLessThan(105);
    rig.restart();
    const run = followOnSimulator(rig, machineOf(rig).stored.gains.value, "circle", 8);
    expect(run.failure).toBeUndefined();
    expect(scoreRun(run).rmsError).toBeLessThan(0.008 * model.settings["plate.width"]);
  },
);

describe("the gesture", () => {
  test.each([1000, 4800, 8200, 30_000])("a press of %i ms only chooses the next path", (milliseconds) => {
    const rig = rigWith(PRESETS.servo, soft);
    press(rig, milliseconds);
    expect([rig.supervisor.mode, PATHS[rig.supervisor.path]]).toEqual(["idle", "circle"]);
  });

  test.each([
    ["stops the motors", (rig) => rig.supervisor.start("track", 0)],
    ["clears a fault", (rig) => rig.supervisor.trip("rate")],
    ["began before power-up", (rig) => ((rig.hardware.buttonDown = true), rig.restart())],
  ])("a press that %s starts nothing, however long", (_, before) => {
    const rig = rigWith(PRESETS.servo, soft);
    before(rig);
    press(rig, 6000);
    expect(rig.supervisor.mode).toBe("idle");
  });
});

test("a host sees the stages in turn and rising progress, under modes that an older one knows", async () => {
  const rig = rigWith(PRESETS.servo);
  const link = await RigLink.open(simulatedTransport(rig));
  await link.learn();
  await expect(link.learn()).rejects.toThrow("motors are on");
  const seen = [];
  do {
    rig.advance(1500);
    seen.push(await link.status());
  } while (seen.at(-1).learning.stage !== "none");
  const progress = seen.map(({ learning }) => learning.progress);
  expect(progress).toEqual(progress.toSorted((a, b) => a - b));
  const stages = new Set(seen.map(({ learning }) => learning.stage));
  stages.delete("centring");
  expect([...stages]).toEqual(["shaking", "solving", "trying", "none"]);
  expect(new Set(seen.slice(0, -1).map(({ mode }) => mode))).toEqual(new Set(["excite"]));
  expect(seen.at(-1).learning).toEqual({ stage: "none", progress: 100, outcome: "stored" });
});

describe("against old gains", () => {
  test("soft ones give way, and become the previous set", () => {
    const rig = learningRig(PRESETS.servo, soft, "trying");
    expect(outcomeOf(rig)).toBe("stored");
    expect(machineOf(rig).stored.gains.read(true, 2)).toEqual(encodeGains(soft));
    expect(longestCount(rig)).toBe(1);
  });

  test("ones that push the ball away give way too", () => {
    const backward = (axis) => ({ ...axis, state: axis.state.map((gain) => -gain) });
    const bad = { dt: soft.dt, axes: { x: backward(soft.axes.x), y: backward(soft.axes.y) } };
    expect(outcomeOf(learningRig(PRESETS.servo, bad, "trying"))).toBe("stored");
  });

  test("better ones stay and track, even if the ball was hidden in their trial", async () => {
    // So clean a camera allows far stiffer gains than the rig tries by itself.
    const model = variant("servo", { optics: { noise: 0.00005 } });
    const stiff = await learnedGains(model, { Q: [1_600_000, 0, 400, 0], method: "data", force: true });
    const rig = learningRig(model, stiff, "trying", 7);
    const { writes } = rig.preferences;
    rig.hardware.camera.covered = true;
    rig.advance(1500);
    rig.hardware.camera.covered = false;
    expect([outcomeOf(rig), rig.supervisor.mode, rig.preferences.writes]).toEqual([
      "old-better",
      "track",
      writes,
    ]);
  });
});

describe("the old gains stay whole", () => {
  const ENDINGS = {
    stopped: (rig) => press(rig, 100),
    fault: (rig) => rig.supervisor.trip("deadline"),
    none: (rig) => rig.restart(),
  };
  test.each(
    Object.keys(ENDINGS).flatMap((outcome) => [
      [outcome, "shaking", 5],
      [outcome, "trying", 25],
    ]),
  )("with the outcome %s while %s", (outcome, stage, seconds) => {
    const rig = learningRig(PRESETS.servo, soft, stage, seconds);
    ENDINGS[outcome](rig);
    rig.advance(100);
    expect(machineOf(rig).learning).toMatchObject({ stage: "none", outcome });
    expect([rig.hardware.powered, storedBlob(rig)]).toEqual([false, encodeGains(soft)]);
    expect(machineOf(rig).stored.gains.value.axes.x).toBeDefined();
  });

  test("when the power goes in the middle of storing", () => {
    const rig = learningRig(PRESETS.servo, soft, "trying");
    rig.preferences.cutPowerAfter(3);
    expect([outcomeOf(rig), rig.hardware.powered]).toEqual(["storage-failed", false]);
    rig.preferences.cutPowerAfter(Infinity);
    rig.restart();
    expect(storedBlob(rig)).toEqual(encodeGains(soft));
  });
});

describe.each(["lab", "servo"])("the %s rig stores nothing, and turns its motors off", (preset) => {
  const MISHAPS = {
    "a dead motor": ({ physics }) => (physics.axes[1].jammed = true),
    "a ball held still": ({ physics }) => {
      for (const axis of physics.axes)
        for (const name of ["position", "velocity"])
          Object.defineProperty(axis, name, { get: () => 0, set() {} });
    },
    "a frozen camera": ({ physics }) => {
      const pixel = physics.see(0, 0);
      physics.see = () => pixel;
    },
    "a covered camera": ({ camera }) => (camera.covered = true),
  };
  test.each(
    Object.keys(MISHAPS).flatMap((mishap) => [
      [mishap, "centring", 0],
      [mishap, "shaking", 28],
    ]),
  )("with %s from %s on", (mishap, stage, seconds) => {
    const rig = learningRig(PRESETS[preset], undefined, stage, seconds);
    MISHAPS[mishap](rig.hardware);
    expect(["fault", "ball-still", "no-ball", "unclear", "off-centre", "trial-failed"]).toContain(
      outcomeOf(rig),
    );
    expect([storedBlob(rig), rig.hardware.powered]).toEqual([undefined, false]);
  });
});

test.each([
  ["three-arm", 1],
  ["stepper", 0],
  ["stewart", 3],
])("the %s rig, which could balance with arm %i jammed, refuses to learn so", (preset, arm) => {
  const rig = learningRig(PRESETS[preset], undefined, "shaking");
  rig.hardware.physics.arms[arm].jammed = true;
  expect([outcomeOf(rig), storedBlob(rig), rig.hardware.powered]).toEqual(["weak", undefined, false]);
});

describe("a three-arm rig that has changed since setup", () => {
  const preset = PRESETS["three-arm"];
  const HOLLOW = 3 / 5 / (5 / 7);

  /** The arms are turned so that the first pulls between the axes, where it weakens both alike. */
  function outcomeWith({ ball = 1, arm = 1 }) {
    const turned = ([x, y]) => [(x - y) * Math.SQRT1_2, (x + y) * Math.SQRT1_2];
    const arms = preset.linkage.arms.map((one) => ({ ...one, tilt: turned(one.tilt) }));
    const asSetUp = { ...preset, linkage: { ...preset.linkage, arms } };
    const changed = {
      ...preset,
      mechanics: { ...preset.mechanics, ballGain: ball * preset.mechanics.ballGain },
      linkage: {
        ...preset.linkage,
        arms: arms.with(0, { ...arms[0], tilt: arms[0].tilt.map((part) => arm * part) }),
      },
    };
    return learnByButton(new SimulatedRig(changed, { preferences: storing(trueSettings(asSetUp)) })).outcome;
  }

  test.each([
    ["a hollow ball for a solid one", "stored", { ball: HOLLOW }],
    ["a solid ball for a hollow one", "stored", { ball: 1 / HOLLOW }],
    ["an arm of half the strength", "weak", { arm: 0.5 }],
    ["a hollow ball and such an arm", "weak", { ball: HOLLOW, arm: 0.5 }],
    ["a livelier ball that makes up for a nearly dead arm", "weak", { ball: 1 / HOLLOW, arm: 0.25 }],
    ["all arms at half their strength", "weak", { ball: 0.5 }],
  ])("with %s ends as %s", (_, outcome, change) => {
    expect(outcomeWith(change)).toBe(outcome);
  });
});

test("the LED winks the progress, and then counts the refusal until a press", () => {
  const rig = learningRig(PRESETS.servo, soft, "shaking", 13);
  expect(longestCount(rig, 0)).toBe(2);
  rig.hardware.camera.covered = true;
  expect([outcomeOf(rig), longestCount(rig)]).toEqual(["no-ball", 3]);
  press(rig, 1000);
  expect(longestCount(rig)).toBe(rig.supervisor.path + 1);
});
