// What is tried when the gate finds gains unsafe, so that the user is told only of a cure that works.
import { eachAxis } from "../axes.js";
import { option } from "../controls.js";
import type { Log } from "../logs/log.js";
import { rounded } from "../rounding.js";
import { unlessBroken } from "./attempts.js";
import {
  defaultHalfWidth,
  defaultLimit,
  defaultQ,
  defaultR,
  statedHalfWidth,
  statedLimit,
} from "./defaults.js";
import { UnsafeGains } from "./gate/verdicts.js";
import type { Training, TrainOptions } from "./training.js";

/** In m: a ball that stayed closer to the centre than this says little about how wide its plate is. */
const SMALL_HALF_WIDTH = 0.1;
const R_FACTORS = [30, 1000, 1 / 30];
/** On the ball's error. Gains can be too soft to hold the ball, and on a servo axis a lower `R` does not stiffen them. */
const Q_FACTORS = [10, 100, 1 / 10];

type Learn = (options: TrainOptions) => Training;

const largest = (log: Log, of: typeof defaultLimit): number =>
  Math.max(...eachAxis(log.axes).map(([, { stretches }]) => of(log, stretches)));

/** The training on a plate twice as wide as was guessed, if that guess is small and the gains then pass. */
function onWiderPlate(log: Log, options: TrainOptions, learn: Learn): Training | undefined {
  if (options.method === "data") return undefined;
  const guessed = largest(log, defaultHalfWidth);
  if ((options.halfWidth ?? statedHalfWidth(log)) !== undefined || guessed > SMALL_HALF_WIDTH)
    return undefined;
  const halfWidth = rounded(2 * guessed);
  const training = unlessBroken(() => learn({ ...options, halfWidth, force: false }));
  training?.warnings.push(
    `The log does not say how wide the plate is, so the gains were tried with a half width of ${halfWidth} m. With ` +
      `${rounded(guessed)} m, a little more than the ball used, quick moves may take it to the rim. Give the true one with ${option("halfWidth")}.`,
  );
  return training;
}

function workingCure(log: Log, options: TrainOptions, learn: Learn): string {
  const passes = (change: TrainOptions): boolean =>
    unlessBroken(() => learn({ ...options, ...change })) !== undefined;
  const R = R_FACTORS.map((factor) => rounded(factor * (options.R ?? defaultR(log)))).find((tried) =>
    passes({ R: tried, feel: undefined }),
  );
  const instead = options.feel ? ` in place of ${option("feel")}` : "";
  if (R !== undefined) return `With ${option("R", R)}${instead} the gains pass.`;
  const [onError, ...others] = options.Q ?? defaultQ(log);
  const Q = Q_FACTORS.map((factor) => [rounded(factor * onError), ...others]).find((tried) =>
    passes({ Q: tried, feel: undefined }),
  );
  if (Q) return `With ${option("Q", Q.join())}${instead} the gains pass.`;
  const limit = rounded(2 * (options.limit ?? largest(log, defaultLimit)));
  const given = (options.limit ?? statedLimit(log)) !== undefined;
  if (passes({ limit }))
    return `With ${option("limit", limit)} the gains pass, so ${given ? "the rig needs that much" : "give that if the rig has so much"}.`;
  return (
    `Another ${option("Q")}, ${option("R")} or ${option("limit")} does not help. ` +
    "Shorten the sensor's delay, lessen its noise or the ball's friction, and record again."
  );
}

/** Trains by the method `auto` or `data`. `learn` trains once, with any options. */
export function withSecondTries(log: Log, options: TrainOptions, learn: Learn): Training {
  const isComplete = (training: Training): boolean =>
    training.refusals.length === 0 && eachAxis(log.axes).every(([axis]) => training.gains.axes[axis]);
  try {
    const training = learn(options);
    const wider = isComplete(training) ? undefined : onWiderPlate(log, options, learn);
    return wider && (isComplete(wider) || training.refusals.length > 0) ? wider : training;
  } catch (error) {
    if (!(error instanceof UnsafeGains)) throw error;
    const wider = onWiderPlate(log, options, learn);
    if (wider) return wider;
    // A setting that the user fixed is its own cure.
    if (options.discount !== undefined || options.offset === false) throw error;
    throw new UnsafeGains(error.axis, error.finding, workingCure(log, options, learn));
  }
}
