import { MAX_HISTORY, MAX_HORIZON } from "../../../shared/gains.js";
import type { Range } from "../numerics/minimise.js";
import type { AxisModel } from "../model/axis-model.js";
import type { Problem, LearnerSettings } from "../problem.js";
import { within } from "../numerics/vectors.js";
import { FILTER_ORDER } from "./device-gains.js";

/** What tuning turns. Times are in the loop's response time, so one range suits a quick rig and a slow one. */
export const KNOBS = {
  /** ln of the time over which the discount falls to 1/e. */
  foresight: { start: 2.2, step: -0.7, low: 0.5, high: 2.5 },
  /** ln of the factor on R. */
  caution: { start: 0, step: 0.8, low: -4, high: 14 },
  /** A velocity costs as much as the error that it would build up over this time. */
  damping: { start: 0.26, step: 0.1, low: 0, high: 1.5 },
  /** The time that the path's parabola looks ahead. */
  preview: { start: 1.65, step: 0.25, low: 0.2, high: 4 },
  /** −ln of the parabola's last weight. */
  fade: { start: 0.8, step: 0.8, low: 0, high: 4.5 },
  lead: { start: 0.05, step: 0.03, low: -0.3, high: 0.5 },
  smoothing: { start: 0.12, step: 0.05, low: 0, high: 0.8 },
  smoothingDamping: { start: 0.7, step: -0.2, low: 0.3, high: 3 },
} satisfies Record<string, Range>;

export type Knob = keyof typeof KNOBS;

/** A point of the search, and the response time in s that its times are measured in. */
export type Knobs = Record<Knob | "responseTime", number>;

/** A servo has all but settled after this many times its lag. */
const SERVO_SETTLING = 2;
/** A delay that spills this little into another step needs no command for it. */
const SPILL = 0.25;

/** Enough past commands to span the rig's lag and feed the noise filter, as far as the device has room. */
export function historyLength({ delay, dt, servo, exactRates, damping, motorGain }: AxisModel): number {
  const lag = delay + (servo ? (SERVO_SETTLING * damping) / motorGain : 0);
  const steps = Math.max(Number(servo), Math.ceil(lag / dt - SPILL));
  return Math.min(MAX_HISTORY, steps + (exactRates ? 0 : FILTER_ORDER));
}

/**
 * The knobs that change something. Those of the `objective` need LSPI run again. A discount from the user fixes
 * the whole objective, so that the policy is the optimum for their cost.
 */
export function freeKnobs(
  { fixed, order }: Problem,
  model: AxisModel,
): Record<"objective" | "others", Knob[]> {
  const others: Knob[] = model.exactRates ? [] : ["smoothing", "smoothingDamping"];
  if (order > 1 && fixed.horizon === undefined) others.push("preview");
  if (order > 1 && fixed.beta === undefined) others.push("fade");
  if (fixed.discount !== undefined) return { objective: [], others };
  return { objective: ["foresight", "caution", "damping"], others: order > 1 ? [...others, "lead"] : others };
}

export function settingsOf(knobs: Knobs, problem: Problem, model: AxisModel): LearnerSettings {
  const { order, offset, dt, fixed } = problem;
  const time = knobs.responseTime;
  const ahead = order > 1 ? within(Math.round((knobs.preview * time) / dt), order, MAX_HORIZON) : 1;
  const horizon = fixed.horizon ?? ahead;
  const objective =
    fixed.discount === undefined
      ? {
          discount: Math.exp(-dt / (time * Math.exp(knobs.foresight))),
          caution: Math.exp(knobs.caution),
          damping: problem.cost.Q[0] * (knobs.damping * time) ** 2,
          lead: order > 1 ? knobs.lead * time : 0,
        }
      : { discount: fixed.discount, caution: 1, damping: 0, lead: 0 };
  return {
    order,
    offset,
    ...objective,
    horizon,
    beta: fixed.beta ?? (order > 1 ? Math.exp(-knobs.fade / horizon) : 1),
    history: historyLength(model),
    smoothing: model.exactRates ? 0 : knobs.smoothing * time,
  };
}
