// Plates on real linkages: that their worlds are right, and that a rig which is told none of it tracks on them.
import { describe, expect, onTestFinished, test } from "vitest";
import { BALLS } from "../../bench/contact/rigs.js";
import { GRAVITY } from "../../bench/contact/scene.js";
import { alignmentOf } from "../../bench/linkage/alignment.js";
import { DESIGNS } from "../../bench/linkage/drawings.js";
import { asDrawn, footOf } from "../../bench/linkage/geometry.js";
import { Kinematics } from "../../bench/linkage/kinematics.js";
import { randomRigOfAnyKind } from "../../bench/linkage/random-rig.js";
import { LINKAGE_RIGS } from "../../bench/linkage/rigs.js";
import { mixesOfEnds } from "../../bench/linkage/travel.js";
import { benchFor, setUpUnaided, tryUnaided } from "../../bench/linkage/unaided.js";
import { LinkageWorld } from "../../bench/linkage/world.js";
import { DEGREE } from "../../host-trainer/angles.js";
import { SERVO_TURN } from "../../host-trainer/simulator/arms.js";
import { armsOf, hasSteppers, hasSwitches, sensorKind } from "../../shared/parts.js";
import { settingsProblem } from "../../shared/settings-checks.js";
import { halfWidths } from "../../shared/settings.js";

const RANDOM_RIGS = Array.from({ length: 100 }, (_, i) => randomRigOfAnyKind(i + 1));
const SMOOTH = { ...BALLS.steel, breakAway: 1e-5 };

function run(world, milliseconds) {
  for (let i = 0; i < milliseconds; i++) world.step();
}

/** A world at rest with no ball, whose shafts stay where the test puts them, and whose plate has this true tilt. */
function still(rig, tilt = [0, 0]) {
  const world = new LinkageWorld(rig);
  onTestFinished(() => world.close());
  world.takeOff();
  for (const arm of world.arms) Object.assign(arm, { jammed: true, angle: 0 });
  world.leanDesk([0, 0]);
  run(world, 500);
  world.leanDesk(tilt.map((angle, i) => Math.tan(angle - world.axes[i].angle)));
  return world;
}

function release(world, place) {
  world.hold(place);
  world.letGo();
}

const placeOf = (world) => world.axes.map(({ position }) => position);

describe("the linkages", () => {
  test("close every loop at every mix of the ends of the travel that their settings give", () => {
    const rigs = [...Object.values(LINKAGE_RIGS), ...RANDOM_RIGS.filter(({ geometry }) => geometry)];
    const misses = rigs.flatMap(({ geometry, model: { settings, linkage } }) => {
      const kinematics = new Kinematics(geometry);
      const swing = hasSteppers(settings)
        ? (settings["steppers.travel"] * DEGREE) / 2
        : SERVO_TURN * 1e-6 * (settings["servos.maxPulse1"] - 1500);
      return mixesOfEnds(geometry.legs.length).map((ends) => {
        const angles = ends.map((end, i) => end * swing + linkage.arms[i].offset);
        if (!kinematics.reach(angles)) return Infinity;
        const gaps = geometry.legs.flatMap((leg, i) => {
          const foot = footOf(leg, angles[i]);
          const rod = kinematics.pose.toRoom(leg.anchor).map((part, k) => part - foot[k]);
          const offPlane = rod[1] * Math.cos(leg.heading) - rod[0] * Math.sin(leg.heading);
          return [Math.hypot(...rod) - leg.rod - leg.feed * angles[i], ends.length === 3 ? offPlane : 0];
        });
        return Math.hypot(...gaps);
      });
    });
    expect(Math.max(...misses)).toBeLessThan(1e-7);
  });

  test.each([
    // One of three joints rises over a line through the other two, one and a half radii away.
    ["evenLinks", ({ crank, middle, anchorRadius }) => (2 * crank * Math.cos(middle)) / (1.5 * anchorRadius)],
    [
      "servoSlides",
      ({ feed, rod, anchorRadius }) => (feed * rod) / Math.sqrt(rod ** 2 - 0.02 ** 2) / (1.5 * anchorRadius),
    ],
    ["twoCranks", ({ crank, anchorRadius }) => crank / anchorRadius],
  ])("%s tilts by what its lengths say", (name, tiltPerRadian) => {
    const geometry = asDrawn(DESIGNS[name]);
    const kinematics = new Kinematics(geometry);
    kinematics.reach(geometry.legs.map((_, i) => (i === 0 ? 0.002 : 0)));
    const [x, y] = kinematics.pose.along(0, 0, -1);
    expect(-x / 0.002 / tiltPerRadian(DESIGNS[name])).toBeCloseTo(1, 2);
    expect(y).toBeCloseTo(0, 6);
  });

  test("a Stewart platform rises on all six cranks, twists on every other one, and shifts on one", () => {
    const { crank, rod, shaftSpread, anchorSpread } = DESIGNS.stewart;
    const kinematics = new Kinematics(asDrawn(DESIGNS.stewart));
    const poseAt = (angles) => kinematics.reach(angles) && [...kinematics.pose.parts];
    const heightAt = (angle) =>
      crank * Math.sin(angle) +
      Math.sqrt(rod ** 2 - (shaftSpread + crank * Math.cos(angle) - anchorSpread) ** 2);
    const near = (values) => values.map((value) => expect.closeTo(value, 6));
    expect(poseAt(Array(6).fill(0.5))).toEqual(near([0, 0, heightAt(0.5) - heightAt(0), 0, 0, 0]));
    const twisted = poseAt([0.1, -0.1, 0.1, -0.1, 0.1, -0.1]);
    expect(twisted.slice(3, 5)).toEqual(near([0, 0]));
    expect(Math.abs(twisted[5])).toBeGreaterThan(0.1);
    expect(Math.hypot(...poseAt([0.1, 0, 0, 0, 0, 0]).slice(0, 2))).toBeGreaterThan(0.001);
  });

  test("a shaft that turns back moves nothing until it has crossed the backlash", () => {
    const rig = LINKAGE_RIGS["three-arm"];
    const world = still(rig);
    const { backlash } = rig.model.linkage;
    const [forth, within, past] = [0.05, 0.05 - 0.9 * backlash, 0.05 - 2 * backlash].map((angle) => {
      world.arms[0].angle = angle;
      run(world, 400);
      return world.pose.parts[2];
    });
    expect(within).toBeCloseTo(forth, 7);
    expect(forth - past).toBeGreaterThan(0.0002);
  });

  test("a linkage that is driven too far stays in one piece, and says for how long", () => {
    const world = still(LINKAGE_RIGS.slides);
    world.arms[0].angle = 25;
    run(world, 500);
    expect(world.boundFor).toBeGreaterThan(0.4);
    expect(world.pose.parts.every(Number.isFinite)).toBe(true);
  });
});

describe("the ball", () => {
  test.each([
    ["solid", SMOOTH, 5 / 7],
    ["hollow", { ...BALLS.pingPong, breakAway: 1e-5 }, 3 / 5],
  ])("if %s, rolls down a slope as a rolling body does", (_, ball, share) => {
    const world = still({ ...LINKAGE_RIGS["three-arm"], ball }, [0.05, -0.03]);
    release(world, [0, 0]);
    run(world, 500);
    for (const { velocity, angle } of world.axes)
      expect(velocity / (0.5 * share * GRAVITY * Math.sin(angle))).toBeCloseTo(1, 1.5);
  });

  test("stays on a slope that is too gentle for its rolling friction", () => {
    const rig = { ...LINKAGE_RIGS.stewart, ball: BALLS.rubber };
    const [gentle, steep] = [0.7, 1.5].map((share) => {
      const world = still(rig, [share * BALLS.rubber.breakAway, 0]);
      release(world, [0, 0]);
      run(world, 2000);
      return Math.hypot(...placeOf(world));
    });
    expect(gentle).toBeLessThan(0.001);
    expect(steep).toBeGreaterThan(0.04);
  });

  test("is carried along by 2/7 of a level plate's sideways shift", () => {
    const rig = { ...LINKAGE_RIGS["stewart-touch"], ball: SMOOTH };
    const world = still({ ...rig, model: { ...rig.model, linkage: { ...rig.model.linkage, backlash: 0 } } });
    const start = world.pose.toRoom([0, 0, 0]);
    // Each crank goes to where its rod reaches the shifted plate.
    const goals = rig.geometry.legs.map((leg) => {
      const joint = world.pose.toRoom(leg.anchor).map((part, i) => part + (i === 0 ? 0.004 : 0));
      let angle = 0;
      for (let i = 0; i < 60; i++)
        angle += (Math.hypot(...footOf(leg, angle).map((part, k) => joint[k] - part)) - leg.rod) / leg.crank;
      return angle;
    });
    release(world, [0, 0]);
    for (let time = 0; time < 300; time++) {
      const share = (1 - Math.cos(Math.PI * Math.min(1, time / 150))) / 2;
      world.arms.forEach((arm, i) => (arm.angle = share * goals[i]));
      world.step();
    }
    expect(world.pose.parts[0] - start[0]).toBeCloseTo(0.004, 6);
    expect(placeOf(world)[0] / -0.004).toBeCloseTo(5 / 7, 1);
  });

  test("keeps its place in a hand while the plate moves, which only the camera sees", () => {
    const world = still({ ...LINKAGE_RIGS.stewart, wholePixels: false });
    world.hold([0.05, -0.02]);
    const before = world.see(0, 0);
    world.arms[0].angle = 0.4;
    run(world, 400);
    expect(placeOf(world)).toEqual([0.05, -0.02]);
    expect(Math.hypot(...world.see(0, 0).map((part, i) => part - before[i]))).toBeGreaterThan(2);
  });

  test.each(["rectangle", "round"])("falls off a %s plate with no rim at its edge, once", (shape) => {
    const rig = LINKAGE_RIGS["stewart-touch"];
    const settings = { ...rig.model.settings, "plate.shape": shape };
    const world = still({ ...rig, model: { ...rig.model, settings } }, [0, 0.05]);
    release(world, [0, 0]);
    while (placeOf(world)[1] < halfWidths(settings)[1]) world.step();
    expect([world.state, world.falls]).toEqual(["rolling", 0]);
    run(world, 200);
    expect([world.state, world.falls]).toEqual(["off", 1]);
  });

  test.each([
    ["three-arm", ([x, y], [half]) => Math.hypot(x, y) / half],
    ["stewart", ([x, y], [halfX, halfY]) => (x / halfX + y / halfY) / 2],
  ])("is stopped by the rim of %s at the plate's stated size, unless it jumps", (name, outward) => {
    const rig = LINKAGE_RIGS[name];
    const world = still(rig, [0.15, 0.1]);
    release(world, [0, 0]);
    run(world, 5000);
    expect(outward(placeOf(world), halfWidths(rig.model.settings))).toBeCloseTo(1, 2);
    expect([world.falls, world.rimSteps[0] > 0]).toEqual([0, true]);
    release(world, [0, 0]);
    world.shove([0.7, 0, 1.5]);
    run(world, 1500);
    expect([world.state, world.falls]).toEqual(["off", 1]);
  });
});

test("the random rigs are of every kind, with settings that the firmware takes", () => {
  const kindsOf = (kindOf) => new Set(RANDOM_RIGS.map(({ model }) => kindOf(model.settings))).size;
  expect(RANDOM_RIGS.flatMap(({ model }) => settingsProblem(model.settings) ?? [])).toEqual([]);
  expect(
    kindsOf((settings) => `${armsOf(settings).length} ${hasSteppers(settings)} ${hasSwitches(settings)}`),
  ).toBe(9);
  expect(kindsOf((settings) => `${settings["plate.shape"]} ${settings["plate.rim"]}`)).toBe(4);
  expect(kindsOf(sensorKind)).toBe(5);
  expect(new Set(RANDOM_RIGS.map(({ geometry }) => geometry?.kind)).size).toBe(5);
});

test.each([1, -1])("the alignment undoes a turn with handedness %i, but no scale, shift or delay", (flip) => {
  const eight = (t) => [0.05 * Math.sin(t), 0.03 * Math.sin(2 * t)];
  const turned = ([x, y]) => [0.6 * x - 0.8 * flip * y, 0.8 * x + 0.6 * flip * y];
  const sightings = Array.from({ length: 200 }, (_, k) => {
    const t = (2 * Math.PI * k) / 200;
    return { truth: eight(t), measured: turned(eight(t - 0.1)).map((part) => 1.2 * part + 0.01) };
  });
  expect(alignmentOf(sightings)([0.04, 0.02])).toEqual(
    turned([0.04, 0.02]).map((part) => expect.closeTo(part, 8)),
  );
});

test.each(["three-arm", "stewart"])("%s goes from wiring to a circle within 6 mm, unaided", async (name) => {
  const { refusal, failure, circle, boundFor } = await tryUnaided(LINKAGE_RIGS[name]);
  expect(refusal ?? failure).toBeUndefined();
  expect(circle).toBeLessThan(0.006);
  expect(boundFor).toBe(0);
});

test.each([
  ["arms that each roll the ball into a corner", 2012],
  ["a corner that the desk's lean leaves high", 2026],
])("setup maps a rim despite %s", async (_, seed) => {
  const bench = benchFor(randomRigOfAnyKind(seed, []), seed);
  onTestFinished(() => bench.close());
  await setUpUnaided(bench);
  const link = await bench.connect();
  expect((await link.settings())["calibration.stage"]).toBe("done");
});
