import { expect, test } from "vitest";
import { dot, tabulate } from "../../host-trainer/learning/vectors.js";
import { ControlLaw } from "../../shared/control-law.js";
import { Random } from "../../shared/random.js";
import { fitMatrix } from "../../shared/reference-fit.js";

const DT = 0.04;

test("the fit gives a parabola's coefficients, highest power first", () => {
  const path = tabulate(10, (i) => 3 * (i * DT) ** 2 - 2 * i * DT + 0.5);
  fitMatrix(3, 10, 0.8, DT).forEach((row, i) => expect(dot(row, path)).toBeCloseTo([3, -2, 0.5][i], 9));
});

test("the fit's residual is orthogonal to each power, under the weights βⁱ", () => {
  const path = tabulate(12, (i) => Math.sin(i));
  const [p2, p1, p0] = fitMatrix(3, 12, 0.7, DT).map((row) => dot(row, path));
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
  const fit = fitMatrix(reference.length, 10, 0.8, DT);
  const random = new Random(1);
  const path = tabulate(60, () => random.normal());
  const law = new ControlLaw(gains, DT);
  const past = [0, 0, 0];
  path.slice(0, law.preview.length).forEach((r) => law.preview.push(r));
  for (let k = 0; k < 40; k++) {
    const x = tabulate(4, () => random.normal());
    const p = fit.map((row) => dot(row, path.slice(k)));
    law.prepare();
    expect(law.command({ position: x[0], velocity: x[1], angle: x[2], rate: x[3] })).toBeCloseTo(
      -(dot(gains.state, x) + dot(gains.history, past) + dot(reference, p) + 2),
      8,
    );
    past.unshift(random.normal());
    law.record(0, past[0]);
    law.preview.push(path[k + law.preview.length]);
  }
});
