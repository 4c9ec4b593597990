import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Arms } from "../../../firmware/mechanisms/arms.js";
import { DEGREE } from "../../../host-trainer/angles.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { armReach, leastMixing, mixingOf } from "../../../shared/mixing.js";
import { armsOf } from "../../../shared/parts.js";
import { ARM_RIGS, rebuilt, SWITCHED_RIGS } from "../../support/mechanisms.js";
import { advanceUntil, rigWith } from "../../support/rigs.js";
import { SEEDED } from "../../support/streams.js";

const tilt = fc.integer({ min: -2000, max: 2000 }).map((thousandths) => thousandths / 1000);

function holdLevel(rig) {
  rig.supervisor.start("manual", 0);
  advanceUntil(rig, () => rig.supervisor.mode === "manual");
  rig.advance(300);
}

describe.each(Object.entries(ARM_RIGS))("on %s", (_, model) => {
  const settings = trueSettings(model);

  test("any command keeps its direction, and every arm its travel and its part in one tilt", () => {
    const property = fc.property(tilt, tilt, (x, y) => {
      const actuators = armsOf(settings).map(() => ({
        topSpeed: 3,
        drive(place) {
          this.place = place;
        },
      }));
      const arms = new Arms(actuators, settings);
      for (let step = 0; step < 20; step++) {
        [arms.axes[0].command, arms.axes[1].command] = [x, y];
        arms.drive(false);
        const [appliedX, appliedY] = arms.axes.map(({ command }) => command);
        expect(appliedX * y - appliedY * x).toBeCloseTo(0, 9);
        expect(appliedX * x + appliedY * y).toBeGreaterThanOrEqual(0);
        mixingOf(settings).forEach((mix, i) => {
          expect(actuators[i].place).toBeCloseTo(mix.level + mix.x * appliedX + mix.y * appliedY, 9);
          expect(Math.abs(actuators[i].place)).toBeLessThanOrEqual(armReach(settings));
        });
      }
    });
    fc.assert(property, { ...SEEDED, numRuns: 40 });
  });
});

test("the mixing of three arms tilts as it is told, and neither lifts nor lowers the plate", () => {
  const effects = [90, 210, 330].map((angle) => [Math.cos, Math.sin].map((f) => 0.2 * f(angle * DEGREE)));
  const places = leastMixing(effects, [0.02, -0.01]).map(({ x, y, level }) => level + 0.05 * x - 0.03 * y);
  const total = (weigh) => places.reduce((sum, place, i) => sum + place * weigh(effects[i]), 0);
  expect([0.02 + total(([x]) => x), -0.01 + total(([, y]) => y), total(() => 1)]).toEqual(
    [0.05, -0.03, 0].map((value) => expect.closeTo(value, 9)),
  );
});

test("servos rise gently from where they lie, and keep to their own pulses", () => {
  const rig = rigWith(
    rebuilt("three-arm", { "servos.rest1": "min", "servos.minPulse1": 1200, "servos.rest2": "max" }),
  );
  const { arms } = rig.hardware.physics;
  const pulses = [];
  rig.supervisor.start("manual", 0);
  advanceUntil(rig, () => {
    if (rig.hardware.powered) pulses.push(arms.map(({ pulse }) => 1e6 * pulse));
    return rig.supervisor.mode === "manual";
  });
  [1200, 2000, 1500].forEach((rest, i) => {
    const way = [rest, ...pulses.map((all) => all[i])];
    expect(Math.max(...way.slice(1).map((pulse, k) => Math.abs(pulse - way[k])))).toBeLessThan(20.1);
  });
  expect(Math.min(...pulses.map(([first]) => first))).toBeGreaterThanOrEqual(1200);
});

test.each([
  ["its rest", ARM_RIGS["three steppers"]],
  ["its switch", SWITCHED_RIGS["three steppers with switches"]],
])("a stepper finds the same zero from %s, wherever it starts", (_, model) => {
  const rig = rigWith({ ...model, linkage: { ...model.linkage, sinking: 0 } });
  const { arms } = rig.hardware.physics;
  const levels = [0, 13, 41, 68].map((degrees) => {
    rig.supervisor.stop();
    for (const arm of arms) arm.angle = arm.rest + degrees * DEGREE;
    holdLevel(rig);
    return arms.map(({ angle }) => angle / DEGREE);
  });
  for (const level of levels) level.forEach((angle, i) => expect(angle).toBeCloseTo(levels[0][i], 0));
});
