import { Job } from "../../../shared/learning/job.js";
import { COMMAND, type Layout, signalOf } from "../../../shared/learning/layout.js";
import type { TransitionMoments } from "../../../shared/learning/moments.js";
import { Predictor } from "../../../shared/learning/predictor.js";
import { Regression } from "../../../shared/learning/regression.js";
import { minus, responseOf, turned } from "../../../shared/learning/response.js";
import type { Evidence } from "../model/acceleration-fit.js";
import { sum, tabulate } from "../vectors.js";
import type { Fitted } from "./transitions.js";

/** The shares of what is explained are stated for a step this long, in s. A shorter one shows less of an effect. */
const USUAL_STEP = 0.04;
const SWING = 3;

/** The best weights for `w[target]` on those of a layout's features that `uses` allows. */
function regress(
  moments: TransitionMoments,
  { size }: Layout,
  target: number,
  uses: (feature: number) => boolean,
): Float64Array {
  const [regression, weights] = [new Regression(size), new Float64Array(size)];
  const output = Math.max(0, target - moments.layout.size);
  new Job([
    regression.factoring(moments, output, uses),
    regression.solving(moments, target, weights),
  ]).finish();
  return weights;
}

/** How much some signals add to the prediction of an output. */
export function weighSignals(
  { predictor, moments, halves }: Fitted,
  output: number,
  signals: number[],
): Evidence {
  const { layout } = predictor;
  const target = moments.layout.size + output;
  const isOther = (feature: number): boolean => !signals.includes(signalOf(layout, feature));
  const errors = (uses: (feature: number) => boolean): { all: number; heldOut: number } => ({
    all: moments.squaredError(target, regress(moments, layout, target, uses)),
    heldOut: sum(
      halves.map((half, i) => half.squaredError(target, regress(halves[1 - i], layout, target, uses))),
    ),
  });
  const [without, withThem] = [errors(isOther), errors(() => true)];
  const variance = withThem.all / Math.max(1, moments.rows - layout.size);
  // Any weight explains one variance by chance.
  const explained = without.all - withThem.all - signals.length * (layout.filters + 1) * variance;
  const left = without.heldOut > 0 ? withThem.heldOut / without.heldOut : 1;
  return {
    heldOutFit: 1 - left ** Math.max(1, USUAL_STEP / layout.dt),
    uncertainty: explained > 0 ? Math.sqrt(variance / explained) : Infinity,
  };
}

/** The share of the command's standard deviation that the past does not explain. */
export function surprise({ predictor: { layout }, moments }: Fitted): number {
  const error = (uses: (feature: number) => boolean): number =>
    moments.squaredError(COMMAND, regress(moments, layout, COMMAND, uses));
  const share = error((feature) => feature !== COMMAND) / error((feature) => feature === 0);
  return Math.sqrt(share * Math.max(1, USUAL_STEP / layout.dt));
}

/** A predictor's mean squared error on these transitions, for each output. */
export function errorsOn(moments: TransitionMoments, { weights }: Predictor): number[] {
  return weights.map((row, output) => moments.squaredError(moments.layout.size + output, row) / moments.rows);
}

/** The predictors that each half of the log gives by itself. */
export function halfPredictors({ predictor: { layout }, halves }: Fitted): Predictor[] {
  return tabulate(2, (half) => {
    const [regression, predictor] = [new Regression(layout.size), new Predictor(layout)];
    new Job(predictor.fitting(regression, halves[half])).finish();
    return predictor;
  });
}

/** How strongly a predictor ties the ball to one place, beside the ball's own inertia in a swing of `SWING` rad/s. */
export function tether({ layout, weights: [ball] }: Predictor): number {
  const [still, swinging] = [0, SWING * layout.dt].map((turn) =>
    Math.hypot(...minus(minus(turned(turn), [1, 0]), responseOf(layout, ball, 0, turn))),
  );
  return still / swinging;
}
