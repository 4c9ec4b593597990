import { describe, expect, test } from "vitest";
import { TrainingError } from "../../../host-trainer/errors.js";
import { discretise } from "../../../host-trainer/learning/numerics/linear-model.js";
import { riccatiGains } from "../../../host-trainer/learning/numerics/riccati.js";
import { train } from "../../../host-trainer/learning/train.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { exactLog, optimum, randomPlant } from "../../support/plants.js";

function expectWithin(tolerance, gains, wanted) {
  const [ours, theirs] = [gains, wanted].map(({ state, reference, offset }) => [
    ...state,
    ...reference,
    offset,
  ]);
  expect(ours.length).toBe(theirs.length);
  theirs.forEach((gain, i) =>
    expect(Math.abs(ours[i] - gain)).toBeLessThanOrEqual(tolerance * Math.abs(gain)),
  );
}

const learn = (plant, options) =>
  train(parseLog(exactLog(plant)), {
    Q: plant.Q,
    R: plant.R,
    limit: plant.limit,
    halfWidth: 0.5,
    force: true,
    ...options,
  });

test("the Riccati solver gives the closed form of a scalar problem", () => {
  // For x′ = x + u with Q = R = 1, the value solves γP² + (1 − 2γ)P − 1 = 0.
  const discount = 0.9;
  const value = (2 * discount - 1 + Math.sqrt((1 - 2 * discount) ** 2 + 4 * discount)) / (2 * discount);
  const gains = riccatiGains(
    { A: [[1]], b: [1] },
    { dt: 1, order: 1, discount, horizon: 1, beta: 1, Q: [1], R: 1 },
  );
  expect(gains.state[0]).toBeCloseTo((discount * value) / (1 + discount * value), 10);
  expect(gains.reference[0]).toBeCloseTo(-gains.state[0], 10);
});

test("on the calibrated plate it gives the paper's model-based gains within 3.5%", () => {
  const A = [
    [0, 1, 0, 0],
    [0, 0, 7.007, 0],
    [0, 0, 0, 1],
    [-0.074, 0, 3.96, -2.3],
  ];
  const plant = {
    dt: 0.04,
    model: discretise({ A, b: [0, 0, 0, 0.177] }, 0.04),
    Q: [800, 0, 400, 0],
    R: 0.027,
  };
  const published = { state: [53.4, 41, 167.8, 28], reference: [-33.7, -41, -52.9], offset: 0 };
  expectWithin(0.035, optimum(plant, { discount: 0.9 }), published);
});

describe.each([1, 2, 3, 4, 5, 6, 7, 8])("on random plant %d", (seed) => {
  const plant = randomPlant(seed);

  test.each([1, 3])("paper at order %d finds the Riccati gains within 1e-4", (order) => {
    const { gains, axes } = learn(plant, { method: "paper", order });
    expectWithin(1e-4, gains.axes.x, optimum(plant, { discount: 0.9, order }));
    expect(axes.x.weights[0]).toEqual(Array(order === 3 ? 45 : 28).fill(1));
  });

  test("paper without the offset finds those of the balanced plant", () => {
    const balanced = { ...plant, model: { ...plant.model, drift: [0, 0, 0, 0] } };
    expectWithin(
      1e-4,
      learn(balanced, { method: "paper", offset: false }).gains.axes.x,
      optimum(balanced, { discount: 0.9 }),
    );
  });

  test.each([
    [1, 1],
    [-1, 1],
    [1, -1],
    [-1, -1],
  ])("auto finds them within 1%% at a discount of 0.97, with signs %d and %d", (...signs) => {
    const signed = randomPlant(seed, signs);
    const { gains } = learn(signed, { discount: 0.97, horizon: 10, beta: 0.8 });
    expectWithin(0.01, gains.axes.x, optimum(signed, { discount: 0.97 }));
    expect(gains.axes.x).toMatchObject({ history: [], horizon: 10, beta: 0.8 });
  });
});

test("with reversed signs the all-ones start can miss the optimum, and is then refused", () => {
  const reasons = [1, 2, 3, 4, 5, 6].map((seed) => {
    const plant = randomPlant(seed, [-1, seed % 2 ? 1 : -1]);
    try {
      expectWithin(
        1e-4,
        learn(plant, { method: "paper", force: false }).gains.axes.x,
        optimum(plant, { discount: 0.9 }),
      );
      return "optimal";
    } catch (error) {
      if (!(error instanceof TrainingError)) throw error;
      return error.message;
    }
  });
  expect(reasons.join()).toContain("unstable on the fitted model");
  expect(reasons.join()).toContain("does not converge within 200 iterations");
});
