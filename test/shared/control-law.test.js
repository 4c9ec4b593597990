import { expect, test } from "vitest";
import { dot, tabulate } from "../../host-trainer/learning/numerics/vectors.js";
import { createController, InputError, readGainsFile } from "../../host-trainer/index.js";
import { FullLaw } from "../../shared/full-law.js";
import { clamp } from "../../shared/numbers.js";
import { Random } from "../../shared/random.js";
import { polynomialMatrix } from "../../shared/path-polynomial.js";

const DT = 0.04;

test("the polynomial gives a parabola's coefficients, highest power first", () => {
  const path = tabulate(10, (i) => 3 * (i * DT) ** 2 - 2 * i * DT + 0.5);
  polynomialMatrix(3, 10, 0.8, DT).forEach((row, i) =>
    expect(dot(row, path)).toBeCloseTo([3, -2, 0.5][i], 9),
  );
});

test("the polynomial's residual is orthogonal to each power, under the weights βⁱ", () => {
  const path = tabulate(12, (i) => Math.sin(i));
  const [p2, p1, p0] = polynomialMatrix(3, 12, 0.7, DT).map((row) => dot(row, path));
  const residual = path.map((r, i) => 0.7 ** i * (r - p2 * (i * DT) ** 2 - p1 * i * DT - p0));
  for (const power of [0, 1, 2])
    expect(
      dot(
        residual,
        tabulate(12, (i) => i ** power),
      ),
    ).toBeCloseTo(0, 9);
});

test.each([[[-30, -40, -55]], [[-55]]])("the folded law is the gains file's formula, for %j", (reference) => {
  const gains = {
    state: [50, 40, 160, 28],
    history: [0.3, -0.2, 0.1],
    reference,
    offset: 2,
    horizon: 10,
    beta: 0.8,
  };
  const polynomial = polynomialMatrix(reference.length, 10, 0.8, DT);
  const random = new Random(1);
  const path = tabulate(60, () => random.normal());
  const law = createController({ dt: DT, axes: { x: gains } }, "x");
  const past = [0, 0, 0];
  for (let k = 0; k < 40; k++) {
    const x = tabulate(4, () => random.normal());
    const p = polynomial.map((row) => dot(row, path.slice(k)));
    expect(law.step(x, path.slice(k), k === 0 ? 99 : past[0])).toBeCloseTo(
      -(dot(gains.state, x) + dot(gains.history, past) + dot(reference, p) + 2),
      8,
    );
    past.unshift(random.normal());
  }
});

const FULL = readGainsFile("test/fixtures/gains-format-2.json");

test.each(["x", "y"])("the full law is the equations of docs/reference/files.md, on axis %s", (axis) => {
  const { pole, position, angle, command, driftPole, drift, ahead, path, rest, ...gains } = FULL.law[axis];
  const law = createController(FULL, axis);
  const random = new Random(2);
  const curve = tabulate(200, (k) => 0.05 * Math.sin(k / 9) + 0.001 * random.normal());
  const steady = Math.sqrt((1 + pole) / (1 - pole));
  let filters, slow, applied;
  let relief = 0;
  for (let k = 0; k < 100; k++) {
    const [s, tilt] = [0.1 * random.normal(), angle.length > 0 ? 0.05 * random.normal() : 0];
    filters ??= [s, tilt, rest[1]].map((signal) => command.map(() => steady * signal));
    slow ??= dot(drift, [s, ...rest]) / (1 - driftPole);
    const speed = (curve[k + gains.frictionAhead + 1] - curve[k + gains.frictionAhead]) / DT;
    const push = gains.friction * clamp(speed / 0.005, 1);
    const feedback =
      dot(position, [s, ...filters[0]]) + dot(angle, [tilt, ...filters[1]]) + dot(command, filters[2]);
    const preview = dot(
      path,
      ahead.map((steps) => curve[k + steps]),
    );
    const wanted = push + relief - (feedback + slow + preview);
    expect(law.step([s, 7, tilt, 7], curve.slice(k), applied)).toBeCloseTo(wanted, 7);

    applied = clamp(wanted, 0.2);
    const signals = [s, tilt, applied - push];
    filters = filters.map((old, i) => {
      const fresh = [pole * old[0] + Math.sqrt(1 - pole ** 2) * signals[i]];
      for (let n = 1; n < old.length; n++) fresh.push(old[n - 1] + pole * (old[n] - fresh[n - 1]));
      return fresh;
    });
    slow = driftPole * slow + dot(drift, signals);
    const fastest = 0.15 * DT * Math.abs(path.reduce((sum, gain) => sum + gain));
    relief += 0.5 * (applied - wanted) - clamp((DT / 0.5) * relief, fastest);
  }
});

test("a shifted law acts as if the ball had always been there", () => {
  const at = (position) => ({ position, velocity: 0, angle: 0.01, rate: 0 });
  const [moved, native] = [0, 0.03].map((start) => {
    const law = new FullLaw(FULL.law.x, DT);
    law.reset(at(start));
    for (let k = 0; k < 20; k++) law.observe(at(start + 0.001 * k), 0.5);
    law.prepare();
    return law;
  });
  moved.shift(0.03);
  expect(moved.command(at(0.05))).toBeCloseTo(native.command(at(0.05)), 7);
});

test("each controller has a state of its own, and bad input is named and leaves that whole", () => {
  const [used, fresh, twin] = tabulate(3, () => createController(FULL, "x"));
  const path = new Float64Array(used.horizon);
  const first = used.step([0.1, 0, 0, 0], path);
  expect([used.horizon, fresh.step([0.1, 0, 0, 0], path), twin.step([0.1, 0, 0, 0], path)]).toEqual([
    64,
    first,
    first,
  ]);
  expect(() => used.step([0, 0, 0, 0], [0], 0)).toThrow("needs 64 path samples");
  expect(() => used.step([NaN, 0, 0, 0], path, 0)).toThrow(InputError);
  expect(() => used.step([0, 0, 0, 0], path.with(5, NaN), 0)).toThrow(InputError);
  expect(() => used.step([0, 0, 0, 0], path)).toThrow("the command that was applied");
  expect(used.step([0, 0, 0, 0], path, 1)).toBe(twin.step([0, 0, 0, 0], path, 1));
  expect(() => createController({ ...FULL, law: { x: FULL.law.x } }, "y")).toThrow("no axis y. Ask for x");
});
