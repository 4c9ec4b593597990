// Every trip, on every mechanism of servos or steppers. safety.test.js has the current-driven plate.
import { describe, expect, test } from "vitest";
import { commandLimit } from "../../../shared/mixing.js";
import { hasSteppers, hasSwitches } from "../../../shared/parts.js";
import { ARM_RIGS, SWITCHED_RIGS } from "../../support/mechanisms.js";
import {
  advanceUntil,
  carryBall,
  learnedGains,
  rigWith,
  trackingRig,
  worstError,
} from "../../support/rigs.js";

const faultOf = (rig) => rig.firmware.machine.latch.fault;
const failing = () => {
  throw new Error("a bug");
};
const withSettings = (model, changes) => ({ ...model, settings: { ...model.settings, ...changes } });

function expectTrip(rig, fault, within) {
  expect(advanceUntil(rig, () => !rig.hardware.powered, 100_000)).toBeLessThanOrEqual(within);
  rig.hardware.stopPressed = false;
  rig.advance(2000);
  expect([faultOf(rig), rig.supervisor.start("track", 0), rig.hardware.powered]).toEqual([
    fault,
    "faulted",
    false,
  ]);
}

const RIGS = [];
for (const [name, preset] of Object.entries({ ...ARM_RIGS, ...SWITCHED_RIGS })) {
  const model = withSettings(preset, { "panel.stopPin": 14, "panel.buttonPin": 255 });
  RIGS.push([name, model, await learnedGains(model)]);
}

describe.each(RIGS)("on %s", (_, model, gains) => {
  test.each([
    ["emergency-stop", 10, (rig) => (rig.hardware.stopPressed = true)],
    ["deadline", 60, (rig) => (rig.board.stall = 50)],
    ["non-finite", 40, (rig) => (rig.supervisor.plate.axes[1].trim = NaN)],
    ["exception", 10, (rig) => (rig.supervisor.plate.ball.sensor.sample = failing)],
    ["watchdog", 110, (rig) => (rig.board.stall = Infinity)],
  ])("%s takes the power off, and latches", (fault, within, provoke) => {
    const rig = trackingRig(model, gains);
    provoke(rig);
    expectTrip(rig, fault, within);
  });

  test("no-response, when the motors die under a level plate", () => {
    const rig = trackingRig(model, gains, { path: "setpoint" });
    const { physics, hand } = rig.hardware;
    for (const arm of physics.arms) arm.jammed = true;
    hand.away = true;
    carryBall(rig, [0.2 * model.settings["plate.width"], 0], (place) => physics.ball.hold(place));
    // That looks the same as a held ball, which the rig waits for.
    expectTrip(rig, "no-response", 90_000);
  });

  test("with nothing to measure the plate, the angle and the rate hold wild gains instead", () => {
    const limited = withSettings(model, { "limits.angle": 0.06, "limits.rate": 0.5 });
    const wild = (axis) => ({ ...axis, state: axis.state.map((gain) => 100 * gain) });
    const rig = trackingRig(limited, {
      dt: gains.dt,
      axes: { x: wild(gains.axes.x), y: wild(gains.axes.y) },
    });
    const { axes, settings } = rig.supervisor.plate;
    let [steepest, fastest] = [0, 0];
    for (let k = 0; k < 500; k++) {
      const before = axes.map(({ command }) => command);
      rig.advance(40);
      if (!rig.supervisor.powered) break;
      steepest = Math.max(steepest, ...axes.map(({ command }) => Math.abs(command)));
      fastest = Math.max(fastest, ...axes.map(({ command }, i) => Math.abs(command - before[i]) / 0.04));
    }
    expect(steepest).toBe(commandLimit(settings));
    expect(steepest).toBeCloseTo(0.06, 6);
    expect(fastest).toBeCloseTo(0.5, 6);
  });

  test("a sensor that shows no ball levels the plate, and is no trip", () => {
    const rig = trackingRig(model, gains);
    const { panel, camera, physics } = rig.hardware;
    const blind = (state) => (panel ? (panel.lifted = state) : (camera.covered = state));
    blind(true);
    rig.advance(3000);
    for (const { angle } of physics.axes) expect(Math.abs(angle)).toBeLessThan(0.02);
    blind(false);
    advanceUntil(rig, () => rig.supervisor.onPath);
    expect(worstError(rig, 5000)).toBeLessThan(0.05 * model.settings["plate.width"]);
  });

  if (!hasSteppers(model.settings)) return;

  test("one lost cycle of steps is a drift that the law rejects", () => {
    const rig = trackingRig(model, gains);
    rig.hardware.physics.arms[1].slip(-1);
    rig.advance(20_000);
    expect(faultOf(rig)).toBe("none");
    expect(worstError(rig, 7000)).toBeLessThan(0.006);
  });

  test("after a restart that the drivers outlive, the zero is near enough to keep the ball", () => {
    const rig = trackingRig(model, gains);
    const { physics } = rig.hardware;
    for (const wait of [130, 570, 910]) {
      rig.advance(wait);
      rig.restart();
      rig.advance(2000);
      const { falls } = physics;
      rig.supervisor.start("track", 0);
      advanceUntil(rig, () => rig.supervisor.onPath);
      rig.advance(5000);
      expect([faultOf(rig), physics.falls, rig.supervisor.onPath]).toEqual(["none", falls, true]);
    }
  });

  test("lost-steps, when steps go on being lost; homing undoes them", () => {
    const rig = trackingRig(model, gains, { path: "setpoint" });
    const { arms } = rig.hardware.physics;
    const side = arms.length === 6 ? arms.slice(0, 2) : arms.slice(0, 1);
    for (let slips = 0; slips < 20 && rig.hardware.powered; slips++) {
      for (const arm of side) arm.slip(-1);
      rig.advance(10_000);
    }
    expectTrip(rig, "lost-steps", 0);
    rig.supervisor.clear();
    rig.supervisor.start("track", 0);
    advanceUntil(rig, () => rig.supervisor.onPath);
    rig.advance(3000);
    expect(worstError(rig, 5000)).toBeLessThan(0.006);
  });

  if (!hasSwitches(model.settings)) return;

  test("lost-steps, at once, when an arm drops onto its switch", () => {
    const rig = trackingRig(model, gains);
    const [arm] = rig.hardware.physics.arms;
    Object.assign(arm, { angle: arm.rest, jammed: true });
    expectTrip(rig, "lost-steps", 50);
  });

  test.each([
    ["a switch's wire is off", { switchBroken: true }],
    ["an arm stays on its switch", { jammed: true }],
  ])("homing, when %s", (__, damage) => {
    const rig = rigWith(model, gains);
    Object.assign(rig.hardware.physics.arms[1], damage);
    rig.supervisor.start("track", 0);
    rig.advance(50);
    expectTrip(rig, "homing", 5000);
  });
});
