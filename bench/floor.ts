import { Matrix, solve } from "ml-matrix";
import { stepModel } from "../host-trainer/learning/model/axis-model.js";
import { sum } from "../host-trainer/learning/numerics/vectors.js";
import type { Run } from "../host-trainer/run.js";
import type { RigModel } from "../host-trainer/simulator/model.js";
import { AXES } from "../shared/gains.js";

/**
 * The least cost of any controller along a run's path, from any start, on the linear rig with no noise, delay,
 * friction or limit, and with the whole path known. It is the Riccati recursion on `[x, 1]`, backward in time.
 */
export function floorOf(run: Run, { mechanics, cost }: RigModel): number {
  const perAxis = AXES.map((axis, i) => {
    const plant = { ...mechanics, imbalance: mechanics.imbalance[i], plateDisturbance: 0, angleNoise: 0 };
    const step = stepModel({ ...plant, slope: 0, dt: run.dt });
    const A = Matrix.eye(5)
      .setSubMatrix(step.A, 0, 0)
      .setColumn(4, [...step.drift, 1]);
    const b = Matrix.columnVector([...step.b, 0]);
    let value = Matrix.zeros(5, 5);
    for (const reference of (run.axes[axis]?.reference ?? []).toReversed()) {
      const error = Matrix.eye(4, 5).set(0, 4, -reference);
      const ahead = b.transpose().mmul(value);
      const policy = ahead.mmul(A).div(cost.R + ahead.mmul(b).get(0, 0));
      const closed = Matrix.sub(A, b.mmul(policy));
      value = closed.transpose().mmul(value).mmul(closed);
      value.add(policy.transpose().mmul(policy).mul(cost.R));
      value.add(
        error
          .transpose()
          .mmul(Matrix.diag([...cost.Q]))
          .mmul(error),
      );
    }
    const linear = value.subMatrix(0, 3, 4, 4);
    return value.get(4, 4) - linear.dot(solve(value.subMatrix(0, 3, 0, 3), linear));
  });
  return sum(perAxis);
}
