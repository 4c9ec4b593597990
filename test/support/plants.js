import { discretise } from "../../host-trainer/learning/numerics/linear-model.js";
import { riccatiGains } from "../../host-trainer/learning/numerics/riccati.js";
import { dot } from "../../host-trainer/learning/numerics/vectors.js";
import { Random } from "../../shared/random.js";

/** A linear plate with random coefficients and step, and a cost to go with it. `signs` are the motor's and ball's. */
export function randomPlant(seed, signs = [1, 1]) {
  const random = new Random(seed);
  const motorGain = signs[0] * random.uniform(0.15, 1);
  const dt = [0.03, 0.04, 0.05][seed % 3];
  const A = [
    [0, 1, 0, 0],
    [0, 0, signs[1] * random.uniform(5, 7), 0],
    [0, 0, 0, 1],
    [random.uniform(-0.1, 0.1), 0, random.uniform(-3, 4), -random.uniform(1, 4)],
  ];
  const model = discretise({ A, b: [0, 0, 0, motorGain], drift: [0, 0, 0, random.uniform(-0.4, 0.4)] }, dt);
  return {
    dt,
    model,
    limit: 4 / Math.abs(motorGain),
    Q: [800, 0, 400, 0],
    R: random.uniform(0.5, 1) * motorGain ** 2,
  };
}

/** The exact optimum. */
export function optimum({ model, ...plant }, settings) {
  return riccatiGains(model, { ...plant, order: 3, horizon: 10, beta: 0.8, ...settings });
}

/** A log of exact states under a stabilising feedback. `shake(k, random)` is added, in units of the limit. */
export function exactLog(plant, { rows = 1200, shake = (_, random) => 0.2 * random.normal() } = {}) {
  const { A, b, drift } = plant.model;
  const { state: feedback } = optimum(plant, { discount: 0.995 });
  const random = new Random(5);
  let x = [0.2, 0, 0, 0];
  const table = Array.from({ length: rows }, (_, k) => {
    const u = plant.limit * shake(k, random) - dot(feedback, x);
    const row = [k * plant.dt, ...x, u];
    x = A.map((weights, i) => dot(weights, x) + b[i] * u + drift[i]);
    return row;
  });
  return ["t,s_x,v_x,alpha_x,omega_x,u_x", ...table, ""].join("\n");
}
