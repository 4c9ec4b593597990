import { describe, expect, onTestFinished, test } from "vitest";
import { randomRigOfAnyKind } from "../../../bench/linkage/random-rig.js";
import { benchFor } from "../../../bench/linkage/unaided.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { isSetupWarning } from "../../../host-trainer/procedures/setup/events.js";
import { setUp } from "../../../host-trainer/procedures/setup/setup.js";
import { FakePreferences } from "../../../host-trainer/simulator/fake-preferences.js";
import { miswired, PRESETS } from "../../../host-trainer/simulator/presets.js";
import { SimulatedRig } from "../../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { mixingOf } from "../../../shared/mixing.js";
import { armsOf, isMixed } from "../../../shared/parts.js";
import { cornerPixels } from "../../../shared/settings.js";
import { ARM_RIGS, rebuilt, SWITCHED_RIGS } from "../../support/mechanisms.js";
import { rigWith, variant } from "../../support/rigs.js";

const blank = (model) => new SimulatedRig(model, { preferences: new FakePreferences() });

/** With a user who answers every question, unless `guide` says otherwise. */
async function runSetup(rig, guide) {
  const { hardware } = rig;
  await setUp(await RigLink.open(simulatedTransport(rig)), hardware.model.settings, {
    askCorner: async () => hardware.cornerOfBall(),
    askHour: async () => hardware.hourOfBall(),
    ...guide,
  });
  rig.restart();
  return rig.firmware.machine.stored.settings.value;
}

function expectCorners(found, model, share) {
  const corners = cornerPixels(trueSettings(model));
  const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  cornerPixels(found).forEach((pixel, i) =>
    expect(distance(pixel, corners[i]) / distance(corners[0], corners[2])).toBeLessThan(share),
  );
}

describe("with no link lengths", () => {
  test.each([
    ...Object.entries({ ...ARM_RIGS, ...SWITCHED_RIGS }),
    ["three servos with no rim", rebuilt("three-arm", { "plate.rim": false })],
    ["three steppers with a rim", rebuilt("stepper", { "plate.rim": true })],
    ["three servos, by marks", PRESETS["three-arm"], { marks: true }],
  ])("it finds the plate, and what each arm does, on %s", async (...[, straight, guide]) => {
    const model = miswired(straight);
    const events = [];
    const found = await runSetup(blank(model), { ...guide, onEvent: (event) => events.push(event) });
    const truth = trueSettings(model);
    expect(events.filter(isSetupWarning)).toEqual([]);
    // An hour on the clock is only sure to 15°.
    const byClock = found["plate.shape"] === "round" && found["plate.rim"] && !guide?.marks;
    expectCorners(found, model, byClock ? 0.13 : 0.025);
    mixingOf(truth).forEach(({ x, y }, i) => {
      const mix = mixingOf(found)[i];
      expect(Math.hypot(mix.x - x, mix.y - y) / Math.hypot(x, y)).toBeLessThan(0.35);
    });
    const directions = (settings) => armsOf(found).map((arm) => settings[`calibration.arm${arm}.reversed`]);
    expect(directions(found)).toEqual(directions(truth));
  });

  test("the second look along the rim finds a side that the ball first fell short of", async () => {
    const model = { ...PRESETS.stewart, mechanics: { ...PRESETS.stewart.mechanics, lean: [0, 0.045] } };
    expectCorners(await runSetup(blank(model)), model, 0.025);
  });
});

test.each([
  [
    "three servos",
    ({ physics }) => (physics.arms[1].jammed = true),
    /Motor 2 does not move|each motor's power/,
  ],
  ["three servos", ({ camera }) => (camera.unplugged = true), "No sightings come"],
  ["two servos", ({ panel }) => (panel.lifted = true), "touch panel feels no ball"],
  ["three steppers", ({ hand }) => (hand.away = true), "touch panel feels no ball"],
  ["three steppers with switches", ({ physics }) => (physics.arms[2].switchBroken = true), "Switch 3 never"],
  [
    "three steppers with switches",
    ({ physics }) => (physics.arms[0].jammed = true),
    "Stepper 1 did not lift",
  ],
])("on broken %s it names the cause, and leaves the rig as it was (%#)", async (name, damage, cause) => {
  const rig = rigWith({ ...ARM_RIGS, ...SWITCHED_RIGS }[name]);
  const stored = rig.preferences.toJSON();
  damage(rig.hardware);
  await expect(runSetup(rig)).rejects.toThrow(cause);
  expect([rig.preferences.toJSON(), rig.hardware.powered]).toEqual([stored, false]);
});

test("a host that stalls in a new rig's setup is told so", async () => {
  const rig = blank(PRESETS["three-arm"]);
  const onEvent = ({ code }) => code === "learning-arms" && rig.advance(1500);
  await expect(runSetup(rig, { onEvent })).rejects.toThrow("kept it waiting");
  expect(rig.hardware.powered).toBe(false);
});

test("with no answers, a turned camera's long side still becomes the plate's", async () => {
  const model = variant("servo", { settings: { "plate.depth": 0.22 }, optics: { rotation: 1.4 } });
  const [left, right, back] = cornerPixels(
    await runSetup(blank(model), { askCorner: async () => undefined }),
  );
  const sides = [left, back].map(([column, row]) => Math.hypot(column - right[0], row - right[1]));
  expect(sides[0] / sides[1]).toBeCloseTo(0.3 / 0.22, 1);
});

test("two servos that cannot keep a sticky ball on a small plate are measured as arms", async () => {
  const bench = benchFor(randomRigOfAnyKind(313, []), 313);
  onTestFinished(() => bench.close());
  const events = [];
  expect(isMixed(await runSetup(bench.rig, { onEvent: (event) => events.push(event) }))).toBe(true);
  expect(events).toContainEqual({ code: "starting-again" });
});
