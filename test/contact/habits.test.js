// The flaws of the random rigs: that they have them, and that each does to the ball or its picture what it should.
import { expect, onTestFinished, test } from "vitest";
import { pictureOf } from "../../bench/contact/camera.js";
import { BALLS } from "../../bench/contact/rigs.js";
import { HABITS } from "../../bench/habits.js";
import { randomRigOfAnyKind } from "../../bench/linkage/random-rig.js";
import { LINKAGE_RIGS } from "../../bench/linkage/rigs.js";
import { LinkageWorld } from "../../bench/linkage/world.js";
import { servoSpeed } from "../../host-trainer/simulator/flaws.js";
import { Physics } from "../../host-trainer/simulator/physics.js";
import { halfWidths } from "../../shared/settings.js";
import { variant } from "../support/rigs.js";

const SOUND = { ...LINKAGE_RIGS["three-arm"], ball: { ...BALLS.steel, breakAway: 1e-5 }, wholePixels: false };

/** A ball that has just been let go on a plate with this slope along x, whose shafts stay where the test puts them. */
function released(rig, place = [0, 0], slope = 0) {
  const world = new LinkageWorld(rig);
  onTestFinished(() => world.close());
  for (const arm of world.arms) arm.jammed = true;
  world.leanDesk([0, 0]);
  world.leanDesk(world.axes.map(({ angle }, i) => (i === 0 ? slope : 0) - angle));
  world.hold(place);
  world.letGo();
  return world;
}

/** The ball's place and velocity along x in each ms. */
const run = (world, milliseconds) =>
  Array.from({ length: milliseconds }, () => {
    world.step();
    return { ...world.axes[0] };
  });

test("the random rigs have every habit, and some have none", () => {
  const habits = Array.from({ length: 80 }, (_, i) => Object.keys(randomRigOfAnyKind(i + 1).habits));
  expect(new Set(habits.flat())).toEqual(new Set(HABITS));
  expect(habits).toContainEqual([]);
});

const speedOf = (world) => run(world, 150).at(-1).velocity;

test("a dome rolls the ball outward as its slope would, in MuJoCo and in the plain simulator", () => {
  const warp = { dish: -0.001, twist: 0 };
  const slopeOf = ({ settings }) => (2 * 0.001 * 0.05) / halfWidths(settings)[0] ** 2;
  const model = { ...SOUND.model, mechanics: { ...SOUND.model.mechanics, warp } };
  const [domed, sloping] = [
    released({ ...SOUND, model }, [0.05, 0]),
    released(SOUND, [0.05, 0], slopeOf(model)),
  ];
  expect(speedOf(domed) / speedOf(sloping)).toBeCloseTo(1, 1);

  const plain = variant("servo", { mechanics: { warp, ballGain: 7, rollingFriction: 0 } });
  const physics = new Physics(plain);
  physics.axes[0].position = 0.05;
  expect(speedOf(physics) / (0.15 * 7 * slopeOf(plain))).toBeCloseTo(1, 1);
});

test("a ball whose weight is off centre by 1% of its radius starts to roll as on a slope of 1%", () => {
  const world = released({ ...SOUND, ball: { ...SOUND.ball, offCentre: 0.01 } });
  expect(speedOf(world) / speedOf(released(SOUND, [0, 0], 0.01))).toBeCloseTo(1, 1);
});

test("a bouncy ball comes back from the rim faster", () => {
  const [dull, bouncy] = [undefined, 0.8].map((bounce) => {
    const world = released({ ...SOUND, ball: { ...SOUND.ball, bounce } }, [0.08, 0]);
    world.shove([0.4, 0, 0]);
    return Math.max(...run(world, 400).map(({ velocity }) => -velocity));
  });
  expect(bouncy).toBeGreaterThan(2 * dull);
});

test("a wobbling frame shakes the ball at its own frequency, long after a quick tilt", () => {
  const [firm, wobbling] = [undefined, { hertz: 5, damping: 0.03, share: 0.1, height: 0.15 }].map(
    (wobble) => {
      const world = released({ ...SOUND, wobble });
      run(world, 10);
      world.arms[0].angle = world.arms[1].angle = 0.04;
      return run(world, 900).map(({ position }) => position);
    },
  );
  const extra = wobbling.map((position, k) => position - firm[k]);
  const bend = (span) =>
    Math.max(...[500, 550].map((k) => Math.abs(extra[k - span] - 2 * extra[k] + extra[k + span])));
  expect(bend(100)).toBeGreaterThan(0.00005);
  expect(bend(200)).toBeLessThan(bend(100) / 4);
});

test("a camera at the side has the plate's middle in its own, and a fisheye's picture goes by angle", () => {
  const camera = { ...SOUND, cameraHeight: 0.6, cameraOffset: [0.2, -0.1], aimedAt: 0, fisheye: true };
  expect(pictureOf(camera, 0, 0, 0)).toEqual([expect.closeTo(320), expect.closeTo(320)]);
  const width = SOUND.model.settings["plate.width"];
  const [column, row] = pictureOf(camera, 0.2 * width, -0.1 * width, 0);
  expect(Math.hypot(column - 320, row - 320)).toBeCloseTo(
    0.6 * SOUND.pixels * Math.atan(Math.hypot(0.2, 0.1) / 0.6),
  );
});

test("a poor servo aims at whole steps, and slows under its neighbours' load", () => {
  const servo = { lag: 0.05, topSpeed: 6, deadband: 0, resolution: 0.01, sag: 0.5 };
  expect([servoSpeed(servo, 0.004, 0, 0), servoSpeed(servo, 1, 0, 0), servoSpeed(servo, 1, 0, 1)]).toEqual([
    0, 6, 3,
  ]);
});
