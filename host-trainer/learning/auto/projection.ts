import { Matrix } from "ml-matrix";
import type { AxisGains } from "../../../shared/gains.js";
import { fitMatrix } from "../../../shared/reference-fit.js";
import { Moments, regress } from "../least-squares.js";
import type { Conditions, Moment, Trial } from "../model/trial.js";
import { toAxisGains, type Preview } from "../policy.js";
import { dot } from "../vectors.js";

export function project(
  trial: Trial,
  policy: readonly number[],
  behaviour: AxisGains,
  { history, horizon, beta, ...conditions }: Preview & Conditions & { history: number },
): AxisGains {
  const { model, problem, course } = trial;
  const { order, offset } = problem;
  const fit = fitMatrix(order, horizon, beta, model.dt);
  const measured = model.servo ? 2 : 4;
  const row = new Float64Array(measured + history + order + Number(offset) + 1).fill(1);
  const moments = new Moments(row.length);
  const watch = ({ step, state, seen, past }: Moment): void => {
    let at = 0;
    let ideal = dot(state, policy) + (offset ? policy[4 + order] : 0);
    for (let i = 0; i < measured; i++) row[at++] = seen[i];
    for (let i = 0; i < history; i++) row[at++] = past[i];
    for (let i = 0; i < order; i++) {
      let p = 0;
      for (let j = 0; j < fit[i].length; j++) p += fit[i][j] * course[step + j];
      row[at++] = p;
      ideal += policy[4 + i] * p;
    }
    row[row.length - 1] = ideal;
    moments.addSquare(row);
  };
  trial.run(behaviour, { ...conditions, watch });
  const gram: Matrix = moments.toSymmetric();
  return toAxisGains(regress(gram), { order, offset, horizon, beta, history });
}
