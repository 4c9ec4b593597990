import type { Gains } from "../../shared/gains.js";
import { halfWidths } from "../../shared/settings.js";
import { action } from "../controls.js";
import { least } from "../learning/numerics/minimise.js";
import { millimetres } from "../quantities.js";
import { type MotionFit, MotionFitter, type Bounds, firstGuess } from "./motion-fit.js";
import { type MotionModel, MotionPredictor } from "./motion-model.js";
import { type Clue, TYPICAL_STIFFNESS } from "./clue.js";
import { type Gauge, gaugesFor } from "./gauges.js";
import { errorOf, mean, type Observed, rms, type ObservedStep } from "./observed.js";
import { charge, type Suspect } from "./suspects.js";

/** Of the steps that the model is fitted to. */
const MOST_STEPS = 2000;
const FEWEST_SECONDS = 3;
/**
 * The fit is begun from each of these, for a few rounds. Until then the calibration is taken to be about right, or it
 * would stand in for what has yet to be found.
 */
const STARTS: Partial<MotionModel>[] = [
  { delay: 0.05 },
  { delay: 0.25 },
  { delay: 0.12, friction: 0.01 },
  { delay: 0.12, backlash: 0.015, tipping: 2, glide: 0.5 },
  { delay: 0.12, backlash: 0.015, tipping: 8 },
];
/** A plate that its drive drags along could have any slack and never show it. So that is believed only if it fits better. */
const DRAGGED_STARTS = [0.2, 1, 6].map((tipping) => ({ backlash: 0.015, tipping, drag: 1 }));
const DRAGGED_BETTER = 30;
const LOOSE: Bounds = { drag: [0, 0] };
const ABOUT_RIGHT: Bounds = {
  gainX: [0.7, 1.3],
  gainY: [0.7, 1.3],
  crossX: [-0.2, 0.2],
  crossY: [-0.2, 0.2],
};
const FIRST_ROUNDS = 6;
/** A reading is given only if its limit is more than this, in its own standard errors. */
const SURE_STANDARD_ERRORS = 3;

/** An error of this share of the half width is a wild swing. */
const WILD = 0.15;

/** A run holds the ball still if its target moves slower than this, in m/s, in this share of the steps. */
const STILL = Object.freeze({ speed: 0.002, share: 0.7 });
/** In m: an RMS error that no fault is worth naming for. */
const SLIGHT_ERROR = 0.0015;

/** A steady miss is one of this share of the half width, that is also this share of the whole error. */
const OFFSET = 0.02;
const OFFSET_SHARE = 0.7;

/** The stretch of a long run that has the largest error. */
function worstStretch(steps: readonly ObservedStep[]): ObservedStep[] {
  const starts = [Math.max(0, steps.length - MOST_STEPS)];
  for (let start = 0; start + MOST_STEPS < steps.length; start += MOST_STEPS / 2) starts.push(start);
  const from = (start: number): ObservedStep[] => steps.slice(start, start + MOST_STEPS);
  return from(least(starts, (start) => -rms(from(start).map(errorOf))));
}

function bestFit(fitter: MotionFitter, { dt }: Observed): MotionFit {
  // The same quickness of correction, whatever the step.
  const corrections = { toPosition: Math.min(0.8, 10 * dt), toSpeed: 50 * dt, toSlope: 50 * dt };
  const bestOf = (starts: Partial<MotionModel>[], bounds: Bounds): MotionModel => {
    const guesses = starts.map((start) => firstGuess({ ...start, ...corrections }));
    const fits = guesses.map((guess) => fitter.fit(guess, { ...ABOUT_RIGHT, ...bounds }, FIRST_ROUNDS));
    return least(fits, ({ misfit }) => misfit).model;
  };
  const first = bestOf(STARTS, LOOSE);
  fitter.scaleTo(first);
  const loose = fitter.fit(first, LOOSE);
  const delay = Math.max(0.06, loose.model.delay);
  const draggedStarts = DRAGGED_STARTS.map((start) => ({ ...start, delay }));
  const dragged = fitter.fit(bestOf(draggedStarts, { drag: [1, 1] }));
  if (dragged.misfit < loose.misfit - DRAGGED_BETTER) return dragged;
  fitter.hold(LOOSE);
  return loose;
}

function swingsWildly({ steps, settings }: Observed): boolean {
  const errors = steps.filter(({ onPath }) => onPath).map(errorOf);
  return errors.length === 0 || rms(errors) > WILD * Math.min(...halfWidths(settings));
}

/**
 * Whether the ball rests close to a still target. The command is then mostly the answer to the sensor's noise, which moves
 * a resting ball so little that it passes for slack, friction or delay.
 */
function restsOnTarget({ steps, dt }: Observed): boolean {
  const onPath = steps.filter((step) => step.onPath);
  const still = onPath
    .slice(1)
    .filter(({ axes }, k) =>
      axes.every(({ reference }, i) => Math.abs(reference - onPath[k].axes[i].reference) < STILL.speed * dt),
    );
  return still.length > STILL.share * onPath.length && rms(onPath.map(errorOf)) < SLIGHT_ERROR;
}

function suspectsOf(gauges: readonly Gauge[]): Suspect[] {
  return [...new Set(gauges.map(({ cause }) => cause))].map((cause) => {
    const own = gauges.filter((gauge) => gauge.cause === cause && gauge.readable);
    return {
      cause,
      shows: (model) => own.some((gauge) => gauge.read(model) > gauge.limit),
      sound: own.reduce((bounds, { sound }) => ({ ...bounds, ...sound }), {}),
    };
  });
}

/** The standard error of a reading. */
function doubtOf(gauge: Gauge, model: MotionModel, doubts: MotionModel): number {
  const moves = (Object.keys(gauge.sound) as (keyof MotionModel)[]).flatMap((name) =>
    [-1, 1].map(
      (sign) => gauge.read({ ...model, [name]: model[name] + sign * doubts[name] }) - gauge.read(model),
    ),
  );
  return Math.max(...moves.map(Math.abs));
}

/** Delay, backlash, the ball's friction and the calibration, from how the ball answered the plate. */
export function motionClues(observed: Observed, gains?: Gains): Clue[] {
  let gauges = gaugesFor(observed, gains);
  const unread = ({ cause, name, unit, limit }: Gauge): Clue => ({ cause, name, unit, limit, weight: 0 });
  const predictor = new MotionPredictor(observed, worstStretch(observed.steps));
  if ((predictor.count / 2) * observed.dt < FEWEST_SECONDS) return gauges.map(unread);
  const fitter = new MotionFitter(predictor);
  // An encoder has seen the drive's lag already. What is left is the belt's.
  if (!observed.servo) fitter.hold({ lagShare: [0, 0.5] });
  let best = bestFit(fitter, observed);
  if (!Number.isFinite(best.misfit)) return gauges.map(unread);
  const late = gauges.some((gauge) => gauge.cause === "delay" && gauge.read(best.model) > gauge.limit);
  // A plate that swings from delay makes the ball skid and hop, which hides all else.
  if (late && swingsWildly(observed)) {
    fitter.hold(ABOUT_RIGHT);
    best = fitter.fit(best.model);
    gauges = gauges.map((gauge) => ({ ...gauge, readable: gauge.cause === "delay" }));
  }
  const suspects = suspectsOf(gauges).filter(
    ({ cause }) => cause === "calibration" || !restsOnTarget(observed),
  );
  const charges = charge(fitter, best, suspects, predictor.count);
  const doubts = fitter.doubts(best.model);
  return gauges.map((gauge) => {
    if (!gauge.readable) return unread(gauge);
    const charged = charges.find(({ cause }) => cause === gauge.cause);
    const value = gauge.read(charged?.model ?? best.model);
    const clue = { ...unread(gauge), value, weight: gauge.weight(value) };
    if (value > gauge.limit)
      return charged ? { ...clue, fault: { ...gauge.words(value), alike: charged.alike } } : unread(gauge);
    return SURE_STANDARD_ERRORS * doubtOf(gauge, best.model, doubts) < gauge.limit ? clue : unread(gauge);
  });
}

/** A ball that keeps to one side of its path. It is not judged if another fault may be what keeps it there. */
export function offsetClue({ steps, settings }: Observed, explained: boolean): Clue {
  const onPath = steps.filter((step) => step.onPath);
  const limit = Math.max(OFFSET * Math.min(...halfWidths(settings)), OFFSET_SHARE * rms(onPath.map(errorOf)));
  const clue: Clue = { cause: "calibration", name: "Steady miss to one side", unit: "m", limit, weight: 0 };
  if (onPath.length * settings["loop.stepMs"] < 1000 * FEWEST_SECONDS) return clue;
  const value = Math.hypot(...[0, 1].map((i) => mean(onPath.map(({ miss }) => miss[i]))));
  if (value <= limit) return { ...clue, value };
  const fault = {
    evidence: `The ball keeps ${millimetres(value)} to one side of the path, so level is not where the gains learned it.`,
    cure: `Stand the rig firmly, and ${action("retrain")}.`,
    alike: [],
  };
  return explained ? clue : { ...clue, value, weight: TYPICAL_STIFFNESS * value, fault };
}
