import { expect, test } from "vitest";
import { tabulate } from "../../host-trainer/learning/numerics/vectors.js";
import { project } from "../../host-trainer/simulator/optics.js";
import { CORNER_SIGNS, CornerMap } from "../../shared/corner-map.js";
import { straightened } from "../../shared/lens.js";
import { Outline } from "../../shared/outline.js";
import { namedPath, PATHS, waypointPath } from "../../shared/paths.js";
import { defaultSettings } from "../../shared/settings.js";
import { variant } from "../support/rigs.js";

const HALF = [0.2, 0.12];
const PATH_REACH = 0.85;
const outlineOf = (changes) =>
  new Outline({ ...defaultSettings(), "plate.width": 0.4, "plate.depth": 0.24, ...changes });
const times = tabulate(6000, (k) => k / 100);

test.each(PATHS.filter((name) => name !== "waypoints"))(
  "%s stays on the plate, scales, and starts at rest",
  (name) => {
    const [small, large] = [HALF, HALF.map((half) => 3 * half)].map((half) => namedPath(name, half));
    small.forEach((curve, axis) => {
      const reach = Math.max(...times.map((t) => Math.abs(curve(t))));
      expect(reach).toBeLessThanOrEqual(PATH_REACH * HALF[axis]);
      expect(reach > 0.2 * HALF[1]).toBe(name !== "setpoint");
      expect(large[axis](12.3)).toBeCloseTo(3 * curve(12.3), 9);
      expect(Math.abs(curve(0.01) - curve(0)) / 0.01).toBeLessThan(0.002);
    });
  },
);

test.each([
  [{ "plate.shape": "round" }, 0.85],
  [{ "plate.shape": "round", "plate.rim": false }, 0.7],
  [{ "plate.rim": false }, 0.7],
])("every path fits a plate with %o", (changes, reach) => {
  const outline = outlineOf(changes);
  const corners = [0, 1, -1, 0].map((at, i) => ({ t: 2 * i, x: at, y: at }));
  for (const name of PATHS) {
    const [x, y] =
      name === "waypoints" ? waypointPath(corners, outline) : namedPath(name, outline.halfWidths);
    expect(Math.max(...times.map((t) => outline.outward(x(t), y(t)))), name).toBeLessThan(reach + 1e-9);
  }
});

test("waypoints are passed in turn, never overshot, and held inside the plate", () => {
  const [x] = waypointPath(
    [0, 0.1, 5, 0].map((at, i) => ({ t: 2 * i, x: at, y: 0 })),
    outlineOf({}),
  );
  // The start from rest puts the path one second behind.
  expect(x(3)).toBeCloseTo(0.1, 9);
  expect(Math.max(...times.map((t) => x(t)))).toBeCloseTo(PATH_REACH * HALF[0], 9);
  expect(Math.min(...times.map((t) => x(t)))).toBeCloseTo(0, 9);
});

test("four corners undo a turned, slanted and mirrored camera", () => {
  const model = variant("lab", { optics: { rotation: 2.2, keystone: 0.2 } });
  const see = (x, y) => project(model, -x, y);
  const map = new CornerMap(
    CORNER_SIGNS.map(([x, y]) => see(0.5 * x, 0.4 * y)),
    [0.5, 0.4],
  );
  map.locate(...see(0.13, -0.27));
  expect([map.x, map.y]).toEqual([expect.closeTo(0.13, 9), expect.closeTo(-0.27, 9)]);
});

test("the map undoes a lens before the perspective", () => {
  const lens = { column: 150, row: 110, barrel: 0.03 };
  const pixels = [
    [60, 200],
    [250, 205],
    [245, 20],
    [70, 25],
  ];
  const [bent, straight] = [
    new CornerMap(pixels, HALF, lens),
    new CornerMap(
      pixels.map((pixel) => straightened(lens, pixel)),
      HALF,
    ),
  ];
  expect(straightened(lens, [250, 110])).toEqual([expect.closeTo(150 + 100 / 0.97, 9), 110]);
  bent.locate(200, 150);
  straight.locate(...straightened(lens, [200, 150]));
  expect([bent.x, bent.y]).toEqual([straight.x, straight.y]);
});
