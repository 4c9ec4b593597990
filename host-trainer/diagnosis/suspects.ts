import type { MotionModel } from "./motion-model.js";
import type { MotionFit, MotionFitter, Bounds } from "./motion-fit.js";
import type { Cause } from "./clue.js";

/** A cause that shows only in how the ball answers the plate, where one can pass for another. */
export interface Suspect {
  cause: Cause;
  /** Whether a model has this fault. */
  shows(model: MotionModel): boolean;
  /** The models that are well clear of it. */
  sound: Bounds;
}

/** A fault that the run shows, the model that it is measured on, and the others that would do as well. */
export interface Charge {
  cause: Cause;
  model: MotionModel;
  alike: Cause[];
}

/**
 * A model is ruled out if its `misfit` is this much over the best one's. Were the model exact, 10 would do. It is not,
 * and a long run makes any flaw in it look certain, so the bar also rises with the number of surprises.
 */
const RULED_OUT = 12;
const RULED_OUT_EACH = 0.008;

/**
 * Charges a suspect only if no model without it fits the run. Where each of several can be done without, but not all of
 * them, they are charged as alike.
 */
export function charge(
  fitter: MotionFitter,
  best: MotionFit,
  suspects: readonly Suspect[],
  count: number,
): Charge[] {
  const fits = ({ misfit }: MotionFit): boolean => misfit < best.misfit + RULED_OUT + RULED_OUT_EACH * count;
  const without = (cleared: readonly Suspect[]): MotionFit =>
    fitter.fit(
      best.model,
      cleared.reduce<Bounds>((bounds, { sound }) => ({ ...bounds, ...sound }), {}),
    );
  const shown = suspects.filter((suspect) => suspect.shows(best.model));
  const certain = shown.filter((suspect) => !fits(without([suspect])));
  const charges = certain.map(({ cause }): Charge => ({ cause, model: best.model, alike: [] }));
  const others = suspects.filter((suspect) => !certain.includes(suspect));
  if (certain.length === shown.length || fits(without(others))) return charges;

  const possible = others.flatMap((suspect) => {
    const alone = without(others.filter((other) => other !== suspect));
    if (fits(alone) && suspect.shows(alone.model)) return [{ cause: suspect.cause, model: alone.model }];
    return shown.includes(suspect) ? [{ cause: suspect.cause, model: best.model }] : [];
  });
  const causes = possible.map(({ cause }) => cause);
  return [
    ...charges,
    ...possible.map((one) => ({ ...one, alike: causes.filter((cause) => cause !== one.cause) })),
  ];
}
