import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { waypointLoop } from "../../../host-trainer/procedures/waypoint-loop.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { Outline } from "../../../shared/outline.js";
import { waypointPath } from "../../../shared/paths.js";
import { Random } from "../../../shared/random.js";
import { decodeWaypoints, encodeWaypoints, MAX_WAYPOINTS } from "../../../shared/waypoints.js";

const loopOf = (points) => waypointLoop(points, PRESETS.lab.settings, "path.csv");

test("timed points keep their times, and the loop is closed", () => {
  const points = [
    { t: 0, x: 0.1, y: 0 },
    { t: 2, x: 0, y: 0.2 },
    { t: 5, x: -0.2, y: 0 },
  ];
  expect(loopOf(points)).toEqual([...points, { ...points[0], t: expect.any(Number) }]);
});

test("a dense path is thinned to a loop that the rig can store", () => {
  const circle = Array.from({ length: 2000 }, (_, k) => ({
    x: 0.3 * Math.cos(k / 318),
    y: 0.3 * Math.sin(k / 318),
  }));
  const loop = decodeWaypoints(encodeWaypoints(loopOf(circle)));
  expect(loop.length).toBe(MAX_WAYPOINTS);
  for (const { x, y } of loop) expect(Math.hypot(x, y)).toBeCloseTo(0.3, 3);
});

test.each([
  ["three-arm", { x: 0.1, y: 0 }, { x: 0.08, y: 0.08 }],
  ["stepper", { x: 0.055, y: 0.04 }, { x: 0.065, y: 0 }],
])("on the %s plate, %j is taken and %j is not", (preset, inside, outside) => {
  const to = (point) => waypointLoop([{ x: 0, y: 0 }, point], PRESETS[preset].settings, "path.csv");
  expect(to(inside)[1]).toMatchObject(inside);
  expect(() => to(outside)).toThrow("too near the");
});

test.each([
  [
    [
      { x: 0, y: 0 },
      { x: 120, y: 0 },
    ],
    "waypoint 2 (120, 0) is too near the rim",
  ],
  [
    [
      { t: 1, x: 0, y: 0 },
      { t: 1, x: 0.1, y: 0 },
    ],
    "waypoint 2 must come",
  ],
  [
    [
      { t: 0, x: -0.4, y: 0 },
      { t: 0.3, x: 0.4, y: 0 },
    ],
    "faster than the plate can tilt",
  ],
  [
    [
      { t: 0, x: 0, y: 0 },
      { t: 5000, x: 0.1, y: 0 },
    ],
    "t [ms]",
  ],
])("refuses %j", (points, words) => expect(() => loopOf(points)).toThrow(words));

const TURN = 2 * Math.PI;
const circle = (radius) => (u) => ({ x: radius * Math.cos(TURN * u), y: radius * Math.sin(TURN * u) });
const polygon =
  (...corners) =>
  (u) => {
    const [side, share] = [Math.floor(u * corners.length), (u * corners.length) % 1];
    const [x, y] = corners[side].map(
      (from, i) => from + share * (corners[(side + 1) % corners.length][i] - from),
    );
    return { x, y };
  };
const along = (shape, count) => Array.from({ length: count }, (_, k) => shape(k / count));

describe.each([
  ["circle", circle(0.3), 12],
  ["small circle", circle(0.06), 12],
  ["square", polygon([-0.2, -0.2], [0.2, -0.2], [0.2, 0.2], [-0.2, 0.2]), 4],
  ["triangle", polygon([-0.2, -0.15], [0.2, -0.1], [0, 0.25]), 3],
  ["line and back", polygon([-0.2, 0], [0.2, 0.1]), 2],
])("an untimed %s", (_, shape, fewest) => {
  const random = new Random(1);
  const shaken = (points) =>
    points.map(({ x, y }) => ({
      x: x + random.uniform(-0.004, 0.004),
      y: y + random.uniform(-0.004, 0.004),
    }));
  const even = along(shape, 360);
  const drawings = {
    dense: along(shape, 2000),
    uneven: along((u) => shape(u + 0.15 * Math.sin(TURN * u)), 600),
    repeated: even.flatMap((point, k) => Array(1 + (k % 7)).fill(point)),
    shaky: shaken(even),
    "dense and shaky": shaken(along(shape, 2000)),
    "with a pause": even.flatMap((point, k) => (k === 50 ? shaken(Array(300).fill(point)) : [point])),
  };
  const stored = (points) => decodeWaypoints(encodeWaypoints(loopOf(points)));

  test("takes as long a lap however its points are spread, and keeps to its line", () => {
    const lap = stored(even).at(-1).t;
    const few = along(shape, fewest);
    expect(Math.abs(stored(few).at(-1).t / lap - 1)).toBeLessThan(0.05);
    expect(loopOf(few)).toMatchObject([...few, few[0]]);

    for (const [name, points] of Object.entries(drawings)) {
      const loop = stored(points);
      expect(Math.abs(loop.at(-1).t / lap - 1), name).toBeLessThan(0.05);
      const [xAt, yAt] = waypointPath(loop, new Outline(PRESETS.lab.settings));
      const misses = along((u) => ({ x: xAt(2 + u * lap), y: yAt(2 + u * lap) }), 100).map(({ x, y }) =>
        Math.min(...drawings.dense.map((point) => Math.hypot(point.x - x, point.y - y))),
      );
      expect(Math.max(...misses), name).toBeLessThan(/shaky|pause/.test(name) ? 0.008 : 0.002);
    }
  });
});

test("a wide circle goes at 35% of the half width a second", () => {
  expect(loopOf(along(circle(0.3), 2000)).at(-1).t).toBeCloseTo((TURN * 0.3) / (0.35 * 0.5), 1);
});

test("any untimed points on the plate, from one spot to a scribble, make a loop that the rig can store", () => {
  const place = fc.tuple(fc.integer({ min: -100, max: 100 }), fc.integer({ min: -100, max: 100 }));
  const places = fc.array(place, { minLength: 1, maxLength: 100, size: "max" });
  fc.assert(
    fc.property(places, fc.constantFrom(0.001, 0.01, 0.1, 0.425), (shares, size) => {
      const points = shares.map(([x, y]) => ({ x: (size * x) / 100, y: (size * y) / 100 }));
      expect(decodeWaypoints(encodeWaypoints(loopOf(points))).length).toBeLessThanOrEqual(MAX_WAYPOINTS);
    }),
    { numRuns: 6, seed: 1 },
  );
});
