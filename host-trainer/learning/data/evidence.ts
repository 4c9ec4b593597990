import { surpriseOf, uncertaintyOf } from "../../../shared/learning/evidence.js";
import { Job } from "../../../shared/learning/job.js";
import { COMMAND, type Layout, signalOf, USUAL_STEP } from "../../../shared/learning/layout.js";
import type { TransitionMoments } from "../../../shared/learning/moments.js";
import { Predictor } from "../../../shared/learning/predictor.js";
import { Regression } from "../../../shared/learning/regression.js";
import type { Evidence } from "../model/acceleration-fit.js";
import { sum, tabulate } from "../numerics/vectors.js";
import type { Fitted } from "./transitions.js";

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
    regression.projecting(moments, target),
    regression.solving(weights),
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
  const left = without.heldOut > 0 ? withThem.heldOut / without.heldOut : 1;
  return {
    // A shorter step shows less of an effect.
    heldOutFit: 1 - left ** Math.max(1, USUAL_STEP / layout.dt),
    uncertainty: uncertaintyOf(layout, moments.rows, signals.length, without.all, withThem.all),
  };
}

/** The share of the command's standard deviation that the past does not explain. */
export function surprise({ predictor: { layout }, moments }: Fitted): number {
  const error = (uses: (feature: number) => boolean): number =>
    moments.squaredError(COMMAND, regress(moments, layout, COMMAND, uses));
  return surpriseOf(
    layout.dt,
    error((feature) => feature !== COMMAND),
    error((feature) => feature === 0),
  );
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
