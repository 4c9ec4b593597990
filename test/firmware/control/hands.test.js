// A visitor's hands on the ball, and the faults that must not be taken for them.
import { describe, expect, test } from "vitest";
import { bringTo } from "../../../bench/campaign-stages.js";
import { Visitor } from "../../../bench/campaign-visitors.js";
import { DEGREE } from "../../../host-trainer/angles.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { halfWidths } from "../../../shared/settings.js";
import { advanceUntil, learnedGains, rigWith, trackingRig, variant, worstError } from "../../support/rigs.js";

const GAINS = {};
for (const [name, model] of Object.entries(PRESETS)) GAINS[name] = await learnedGains(model);

const gainsOf = (preset, law) => (law === "full" ? GAINS[preset] : { ...GAINS[preset], law: undefined });
const faultOf = (rig) => rig.firmware.machine.latch.fault;
const isHeld = (rig) => rig.supervisor.activity === "held";
const tiltOf = (rig) => Math.max(...rig.hardware.physics.axes.map(({ angle }) => Math.abs(angle)));
const motorsOf = ({ hardware: { physics } }) => physics.arms ?? physics.axes;

function visited(preset, { law = "full", path = "circle" } = {}) {
  const rig = trackingRig(variant(preset), gainsOf(preset, law), { path });
  const [halfX, halfY] = halfWidths(PRESETS[preset].settings);
  return { rig, visitor: new Visitor(rig), at: (x, y) => [x * halfX, y * halfY], halfX };
}

/** Lets go, and expects the path again, with no fall and no fault. */
function expectToCarryOn(rig, visitor, error = 0.1) {
  const { physics } = rig.hardware;
  const { falls } = physics;
  visitor.letGo();
  // A gentle hand may go unnoticed. The law then brings the ball back by itself, which takes a few seconds.
  rig.advance(3000);
  advanceUntil(rig, () => rig.supervisor.onPath || !rig.supervisor.powered, 30_000);
  rig.advance(2000);
  expect([faultOf(rig), physics.falls, rig.supervisor.onPath]).toEqual(["none", falls, true]);
  expect(worstError(rig, 2000)).toBeLessThan(error * rig.supervisor.plate.axes[0].halfWidth);
}

describe.each(Object.keys(PRESETS))("on the %s rig", (preset) => {
  const edge = PRESETS[preset].settings["plate.rim"] ? 0.99 : 0.7;

  test("a ball that is held dead still for a minute is waited for, near level", () => {
    const { rig, visitor } = visited(preset);
    visitor.hold(6000);
    expect([isHeld(rig), rig.supervisor.onPath]).toEqual([true, false]);
    const tilts = [];
    visitor.onTick = () => tilts.push(tiltOf(rig));
    visitor.hold(54_000);
    expect(Math.max(...tilts)).toBeLessThan(0.15);
    expect(tilts.reduce((sum, tilt) => sum + tilt) / tilts.length).toBeLessThan(0.06);
    expectToCarryOn(rig, visitor);
  });

  test("plain gains wait for a trembling hand at the edge", () => {
    const { rig, visitor, at } = visited(preset, { law: "plain" });
    visitor.drag(at(edge, 0), 0.2);
    visitor.hold(10_000, 0.0015);
    expect(isHeld(rig)).toBe(true);
    expectToCarryOn(rig, visitor, 0.2);
  });

  test("a ball that is dragged off its target along one axis is no dead motor", () => {
    const { rig, visitor, at, halfX } = visited(preset, { path: "setpoint" });
    for (const side of [1, -1, 1]) visitor.drag(at(0.6 * side, 0), 0.25 * halfX);
    expectToCarryOn(rig, visitor);
  });

  test("a ball that is held from power-up leaves the trim as it was", () => {
    const rig = rigWith(variant(preset), GAINS[preset]);
    const visitor = new Visitor(rig);
    const { axes } = rig.supervisor.plate;
    rig.hardware.physics.hold(axes.map(({ halfWidth }) => 0.4 * halfWidth));
    rig.supervisor.start("track", 0);
    visitor.hold(20_000);
    expect(isHeld(rig)).toBe(true);
    for (const { trim } of axes) expect(Math.abs(trim)).toBeLessThan(0.003);
    expectToCarryOn(rig, visitor);
  });

  test("a ball that is put elsewhere in an instant is found there", () => {
    const { rig, visitor, at } = visited(preset, { path: "setpoint" });
    visitor.take(30, at(-0.5, -0.5));
    visitor.hold(300);
    expectToCarryOn(rig, visitor);
  });
});

test.each([
  ["hollow", "three-arm", 0.1],
  ["heavier", "lab", 0.1],
  ["stickier", "stepper", 0.5],
])("a %s ball that is swapped in on the %s rig, and held, is taken up", (ball, preset, error) => {
  const { rig, visitor, at } = visited(preset);
  visitor.take(5000, at(0.5, -0.4));
  visitor.swap(ball);
  visitor.hold(12_000, 0.001);
  expect(isHeld(rig)).toBe(true);
  expectToCarryOn(rig, visitor, error);
});

test("a hand that keeps time with the rocking along one axis is no dead motor", () => {
  const { rig, visitor } = visited("servo", { path: "setpoint" });
  visitor.drag([0.012, 0.045]);
  visitor.hold(8000);
  for (let k = 0; k < 40; k++) visitor.drag([k % 2 ? 0.012 : -0.012, 0.045], 0.04);
  expect(isHeld(rig)).toBe(true);
  expectToCarryOn(rig, visitor);
});

test("a hold just beside the target is not taken for lost steps", () => {
  const { rig, visitor } = visited("stepper", { path: "setpoint" });
  visitor.drag([0.003, 0]);
  visitor.hold(60_000);
  expectToCarryOn(rig, visitor);
});

describe.each(["servo", "touch"])("on the %s rig, a motor that dies", (preset) => {
  test.each([0, 1])("on axis %i during a hold trips once the ball is let go", (axis) => {
    const { rig, visitor } = visited(preset);
    visitor.hold(8000);
    motorsOf(rig)[axis].jammed = true;
    visitor.hold(8000);
    expect(faultOf(rig)).toBe("none");
    visitor.letGo();
    expect(advanceUntil(rig, () => !rig.hardware.powered)).toBeLessThan(14_500);
    expect(faultOf(rig)).toBe("no-response");
  });

  test("after a hold trips as if there had been none", () => {
    const { rig, visitor } = visited(preset);
    visitor.hold(8000);
    expectToCarryOn(rig, visitor);
    motorsOf(rig)[0].jammed = true;
    expect(advanceUntil(rig, () => !rig.hardware.powered)).toBeLessThan(14_500);
    expect(faultOf(rig)).toBe("no-response");
  });
});

test("a current-driven motor that jams during a hold trips without waiting for the hand", () => {
  const { rig, visitor } = visited("lab");
  visitor.hold(8000);
  motorsOf(rig)[0].jammed = true;
  visitor.hold(4000);
  expect(faultOf(rig)).toBe("no-response");
});

test("current-driven motors wait for ever, since their encoders answer", () => {
  const { rig, visitor } = visited("lab");
  visitor.hold(100_000);
  expectToCarryOn(rig, visitor);
});

test("steps that are lost all at once on a plate with no rim still trip", () => {
  const { rig } = visited("stepper");
  for (let slips = 0; slips < 5; slips++) motorsOf(rig)[0].slip(-1);
  advanceUntil(rig, () => !rig.hardware.powered);
  expect(faultOf(rig)).toBe("lost-steps");
});

test.each(["excite", "learning"])("in the %s state, a held ball still trips soon", (state) => {
  const { rig, visitor, at } = visited("touch");
  expect(bringTo(rig, state)).toBe(true);
  visitor.drag(at(0.5, 0));
  visitor.hold(15_000);
  expect(faultOf(rig)).toBe("no-response");
});

describe.each(["servo", "three-arm", "stepper"])("on the %s rig, the rig does not wait for", (preset) => {
  test.each([
    ["a rubber ball", 0, 0.15],
    ["a sticky ball on a desk that comes to lean", -3, 0.1],
  ])("%s", (_, degrees, rollingFriction) => {
    const { rig, visitor } = visited(preset);
    const { mechanics } = rig.hardware.model;
    const lean = [mechanics.lean[0] + degrees * DEGREE, mechanics.lean[1]];
    Object.assign(mechanics, { rollingFriction, lean });
    let waited = false;
    visitor.onTick = () => (waited ||= isHeld(rig));
    visitor.wait(20_000);
    expect([waited, faultOf(rig), rig.supervisor.onPath]).toEqual([false, "none", true]);
  });
});

test("a lean that is steep enough to pass for a hand is learned, and tracking goes on", () => {
  const { rig, visitor } = visited("servo");
  const { mechanics } = rig.hardware.model;
  mechanics.lean = [mechanics.lean[0] + 5.5 * DEGREE, mechanics.lean[1]];
  advanceUntil(rig, () => isHeld(rig), 10_000);
  expectToCarryOn(rig, visitor);
});

test.each([
  ["lab", 40, 0.2],
  ["lab", 100, 0.1],
  ["servo", 100, 0.16],
])(
  "the %s rig with steps of %i ms and a camera %f s late sees that it is let go",
  async (preset, step, delay) => {
    const model = variant(preset, { settings: { "loop.stepMs": step }, optics: { delay } });
    const rig = trackingRig(model, await learnedGains(model));
    const visitor = new Visitor(rig);
    visitor.hold(15_000);
    expect(isHeld(rig)).toBe(true);
    expectToCarryOn(rig, visitor, 0.3);
  },
);

test.each(["lab", "servo", "three-arm"])(
  "on the %s rig, a sticky ball that a wrong level keeps at the rim is fetched",
  (preset) => {
    const { rig, visitor, at } = visited(preset);
    visitor.swap("stickier");
    visitor.drag(at(0.68, 0.68), 0.2);
    visitor.hold(8000);
    expect(isHeld(rig)).toBe(true);
    for (const axis of rig.supervisor.plate.axes) axis.level += 0.035;
    visitor.letGo();
    expect(advanceUntil(rig, () => !isHeld(rig))).toBeLessThan(30_000);
    expectToCarryOn(rig, visitor, 0.5);
  },
);
