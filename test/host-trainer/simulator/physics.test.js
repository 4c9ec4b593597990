import { expect, test } from "vitest";
import { recordOnSimulator } from "../../../host-trainer/simulator/experiments.js";
import { Physics } from "../../../host-trainer/simulator/physics.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { halfWidths } from "../../../shared/settings.js";
import { rebuilt } from "../../support/mechanisms.js";
import { advanceUntil, rigWith, variant } from "../../support/rigs.js";

function after(seconds, mechanics, x) {
  const physics = new Physics(variant("lab", { mechanics }));
  Object.assign(physics.axes[0], x);
  for (let step = 0; step < 1000 * seconds; step++) physics.step();
  return physics.axes;
}

test("a ball on a held slope rolls as (5/7) g sin α t² / 2, until the rim", () => {
  const slope = { angle: 0.1, jammed: true };
  expect(after(1, { rollingFriction: 0 }, slope)[0].position).toBeCloseTo(
    ((5 / 7) * 9.81 * Math.sin(0.1)) / 2,
    3,
  );
  expect(after(5, {}, slope)[0].position).toBeCloseTo(0.5, 4);
});

test.each(["servo", "touch", "three-arm"])(
  "the %s rig's rim throws back only a ball that comes at it",
  (name) => {
    const speedAfter = (velocity) => {
      const physics = new Physics(PRESETS[name]);
      Object.assign(physics.axes[0], { position: halfWidths(PRESETS[name].settings)[0] + 0.001, velocity });
      physics.step();
      return physics.axes[0].velocity;
    };
    expect(speedAfter(0.5)).toBeCloseTo(-0.1, 2);
    expect(speedAfter(-0.1)).toBeCloseTo(-0.1, 2);
  },
);

test("an unbalanced plate falls onto its stop, unless the current holds it", () => {
  expect(after(5, {}, {})[0].angle).toBeCloseTo(0.29, 6);
  expect(after(5, {}, { input: -2.2 })[0].angle).toBe(0);
});

test("one motor tugs at the other axis", () => {
  const y = (coupling) => after(0.3, { coupling, motorFriction: 0 }, { input: 10 })[1].angle;
  expect(y(0.05)).toBeGreaterThan(y(0) + 0.002);
});

test("a seed fixes a run", async () => {
  const logs = await Promise.all(
    [1, 1, 2].map((seed) => recordOnSimulator(PRESETS.servo, { seconds: 2, seed })),
  );
  expect([logs[0] === logs[1], logs[0] === logs[2]]).toEqual([true, false]);
});

test.each(["servo", "touch"])(
  "the %s rig takes the tilt that is asked for, whatever its servos' pulses",
  (name) => {
    const tiltWith = (pulses) => {
      const rig = rigWith(rebuilt(name, pulses));
      rig.supervisor.start("manual", 0);
      advanceUntil(rig, () => rig.supervisor.mode === "manual");
      rig.supervisor.manual.aim(0.05, 0);
      rig.advance(1000);
      return rig.hardware.physics.axes[0].angle;
    };
    const usual = tiltWith({});
    expect(usual).toBeCloseTo(0.05, 2);
    expect(tiltWith({ "servos.minPulse1": 900, "servos.maxPulse1": 2500 })).toBeCloseTo(usual, 3);
    // Setup starts from the middle, where the plate must be about level.
    const rig = rigWith(rebuilt(name, { "servos.minPulse1": 1300, "servos.maxPulse1": 2300 }));
    rig.hardware.setPwm(rig.hardware.model.settings["motors.pwmPin1"], 0.0018 * 50, 50);
    rig.hardware.advance(1000);
    expect(Math.abs(rig.hardware.physics.axes[0].angle)).toBeLessThan(0.04);
  },
);
