import { expect, test } from "vitest";
import { Loop, marginsOf } from "../../../host-trainer/learning/margins.js";
import { Complex } from "../../../shared/learning/complex.js";

const DT = 0.04;

/** The loop whose three parts are these polynomials in z⁻¹. */
function loopOf(parts) {
  const at = (turn, polynomial = []) =>
    polynomial.reduce(
      (sum, value, i) =>
        sum.set(sum.real + value * Math.cos(i * turn), sum.imaginary - value * Math.sin(i * turn)),
      new Complex(),
    );
  return new Loop(DT, (turn) => ({
    scale: new Complex().set(1, 0),
    ...Object.fromEntries(["own", "byCamera", "byEncoder"].map((name) => [name, at(turn, parts[name])])),
  }));
}

test.each([0, 0.002, 0.3, 2, Math.PI])(
  "roots at %d rad a step are told from just outside the unit circle",
  (turn) => {
    const pair = (radius) =>
      Math.sin(turn) < 1e-9 ? [1, -radius * Math.cos(turn)] : [1, -2 * radius * Math.cos(turn), radius ** 2];
    expect([0.99999, 1.00001].map((radius) => loopOf({ own: pair(radius) }).isStable())).toEqual([
      true,
      false,
    ]);
  },
);

test("a plant that runs away by itself has the margins of the closed form", () => {
  // x′ = 1.2 x − 0.5 g x has its root at 1.2 − 0.5 g. The feedback is the encoder's, so no camera's delay matters.
  const { stable, delay, gainDown, gainUp } = marginsOf(loopOf({ own: [1, -1.2], byEncoder: [0, 0.5] }));
  expect([stable, delay]).toEqual([true, 1]);
  expect(gainDown).toBeCloseTo(0.4, 3);
  expect(gainUp).toBeCloseTo(4.4, 3);
});

test("an integrator has the delay margin of the closed form", () => {
  // x′ = x − k x[−n] is stable for k < 2 sin(π / (4n + 2)).
  const gain = 2 * Math.sin(Math.PI / (4 * 5 + 2));
  expect(marginsOf(loopOf({ own: [1, -1], byCamera: [0, gain] })).delay).toBeCloseTo(5 * DT, 3);
});
