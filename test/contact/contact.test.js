// From wiring to tracking on rigs in MuJoCo, whose physics the product knows nothing of.
import { expect, onTestFinished, test } from "vitest";
import { BenchRig, TRACKED } from "../../bench/contact/bench-rig.js";
import { CONTACT_RIGS } from "../../bench/contact/rigs.js";
import { DEGREE } from "../../host-trainer/angles.js";
import { roughnessOf, scoreRun } from "../../host-trainer/run.js";
import { CornerMap } from "../../shared/corner-map.js";
import { cornerPixels, halfWidths, lensOf } from "../../shared/settings.js";

const { hobby, rubber, heavy } = CONTACT_RIGS;

function wired(spec) {
  const bench = new BenchRig(spec);
  onTestFinished(() => bench.close());
  return bench;
}

test.each([
  ["a rubber ball, on a desk that leans 3°", { ...rubber, lean: [3 * DEGREE, -DEGREE] }, 0.005, 0.0025],
  ["a heavy plate on a belt", heavy, 0.011, 0.004],
])("%s tracks within 5 minutes, and settles after the desk tilts", async (_, spec, onPath, settled) => {
  const bench = wired(spec);
  await bench.setUp();
  const { kept } = await bench.learn(await bench.record());
  expect([kept, bench.rig.time < 300_000]).toEqual(["new", true]);
  for (const [path, seconds] of TRACKED) {
    const run = bench.follow(path, seconds);
    expect(run.failure).toBeUndefined();
    expect(scoreRun(run).rmsError, path).toBeLessThan(onPath);
  }
  expect(bench.settle(-1)).toBeLessThan(settled);
});

test("a heavy plate rolls the ball off the rim before the law takes over, start after start", async () => {
  const bench = wired(heavy);
  await bench.setUp();
  await bench.learn(await bench.record());
  const { rig } = bench;
  const { axes } = rig.supervisor.plate;
  for (let start = 0; start < 8; start++) {
    rig.supervisor.stop();
    rig.advance(1500 + 200 * start);
    rig.supervisor.start("track", 0);
    // Until the law takes over, the reference is wherever the ball is.
    do rig.advance(40);
    while (rig.supervisor.mode !== "track");
    rig.advance(80);
    while (rig.supervisor.mode === "track" && axes.every((axis) => axis.reference === axis.position))
      rig.advance(40);
    expect(Math.max(...axes.map((axis) => Math.abs(axis.position) / axis.halfWidth))).toBeLessThan(0.8);
    rig.advance(6000);
    expect(Math.hypot(...axes.map((axis) => axis.position))).toBeLessThan(0.02);
  }
});

test("the calibration undoes the tilt at the corners and the lens, to 1% of the distance", async () => {
  const bench = wired({ ...hobby, barrel: 0.25 });
  const settings = await bench.setUp();
  const map = new CornerMap(cornerPixels(settings), halfWidths(settings), lensOf(settings));
  const { world } = wired({ ...hobby, barrel: 0.25, wholePixels: false });
  world.step();
  world.step();
  // The ball of a fresh rig lies on a level plate, and is seen as if it lay elsewhere.
  const seenAt = (x) => {
    map.locate(...world.see(x - world.axes[0].position, -world.axes[1].position));
    return map.x;
  };
  expect(Math.abs((seenAt(0.075) - seenAt(-0.075)) / 0.15 - 1)).toBeLessThan(0.01);
});

test.each([
  ["stiff", 18, false],
  ["soft", 6, true],
])("a %s belt homes, and is recorded without chatter", async (_, linkHertz, damped) => {
  const bench = wired({ ...heavy, linkHertz });
  expect((await bench.setUp())["calibration.softBelt"]).toBe(damped);
  const command = (await bench.record()).axes.x.stretches.flatMap((stretch) => [...stretch.command]);
  expect(command.filter((value) => Math.abs(value) >= 20).length / command.length).toBeLessThan(0.1);
  expect(roughnessOf({ axes: { x: { command } } })).toBeLessThan(10);
});

test("setup, recording and trials go through with the camera blind for 0.3 s in every 3", async () => {
  const bench = wired(hobby);
  Object.defineProperty(bench.rig.hardware.camera, "covered", { get: () => bench.rig.time % 3000 > 2700 });
  await bench.setUp();
  expect((await bench.learn(await bench.record())).kept).toBe("new");
  expect(scoreRun(bench.follow("circle", 10)).rmsError).toBeLessThan(0.006);
});
