import { MAX_HISTORY, MAX_HORIZON } from "../../../shared/gains.js";
import { iteratePolicy } from "../lspi/policy-iteration.js";
import type { Trial } from "../model/trial.js";
import { axisCost, type Controller } from "../problem.js";
import { predictedExperience } from "./predicted-experience.js";
import { deviceGains } from "./device-gains.js";
import { estimateStates } from "./state-estimate.js";

/** LSPI on the fitted model's transitions, projected on what the device measures. */
export function learnWithTuning(trial: Trial): Controller {
  const { model, problem } = trial;
  const { order, offset, dt, fixed } = problem;
  const { discount = 0.97 ** (dt / 0.04), beta = 0.95 ** (dt / 0.04) } = fixed;
  const horizon = fixed.horizon ?? Math.min(MAX_HORIZON, Math.round(1 / dt));
  const history = model.exactRates ? 0 : Math.min(MAX_HISTORY, Math.ceil(model.delay / dt) + 4);
  const experience = predictedExperience(model, problem, axisCost(problem.cost, model.servo));
  const steps = [0.7, 0.8, 0.9, 0.93, 0.95, 0.97].filter((step) => step < discount);
  const { policy, weights } = iteratePolicy(experience, [...steps, discount]);
  const settings = { order, offset, discount, horizon, beta, history, smoothing: 1, caution: 1 };
  const gains = deviceGains(policy, estimateStates(model, problem.limit, history, 0), [1], {
    ...settings,
    dt,
  });
  return { gains, settings, weights };
}
