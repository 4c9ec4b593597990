// Tries a mixing on the rig. It is judged from the ball's slow motion alone, and not by the filter that measured it.
import type { Point } from "../../../../shared/corner-map.js";
import { leastMixing } from "../../../../shared/mixing.js";
import { BALL_GAIN, dot, ease } from "../../../../shared/numbers.js";
import { halfWidths } from "../../../../shared/settings.js";
import { Moments, regress } from "../../../learning/numerics/least-squares.js";
import { sum, tabulate } from "../../../learning/numerics/vectors.js";
import type { ArmModel } from "./arm-model.js";
import type { Balancing, Goal, TrackPoint } from "./balancing.js";
import { STEP } from "./session.js";

const TRIAL_SECONDS = 4;
const FADE_SECONDS = 0.9;
/** The ball swings at another frequency along x than along y, which tells the two tilts apart. */
const SWING_HERTZ = [0.5, 0.75];
/** It swings by at most this share of the half width, and with at most this many m/s². */
const SWING_SHARE = 0.25;
const SWING_ACCELERATION = 0.45;
/** Both the tilt and the ball's place are averaged over this long, which takes out noise and sway. */
const WINDOW_SECONDS = 1;

type Measured = Pick<ArmModel, "effects" | "shifts" | "lean" | "lag">;

function goalAt(time: number, amplitudes: readonly number[]): Goal[] {
  return SWING_HERTZ.map((hertz, axis) => {
    const [before, position, after] = [time - STEP, time, time + STEP].map((at) => {
      const fade = ease(at / FADE_SECONDS) * ease((TRIAL_SECONDS - at) / FADE_SECONDS);
      return amplitudes[axis] * fade * Math.sin(2 * Math.PI * hertz * at);
    });
    return {
      position,
      velocity: (after - before) / (2 * STEP),
      acceleration: (after - 2 * position + before) / STEP ** 2,
    };
  });
}

/** The ball's place along an axis at each step, between the sightings on either side. */
function placesAtSteps(track: readonly TrackPoint[], axis: number): number[] {
  const seen = track.flatMap(({ ball }, step) =>
    ball ? [{ step: step - ball.age / STEP, at: ball.place[axis] }] : [],
  );
  return track.map((_, step) => {
    const [last, next] = [seen.findLast((one) => one.step <= step), seen.find((one) => one.step > step)];
    if (!last || !next) return (last ?? next)?.at ?? 0;
    return last.at + ((next.at - last.at) * (step - last.step)) / (next.step - last.step);
  });
}

function smoothed(values: readonly number[]): number[] {
  const length = Math.round(WINDOW_SECONDS / STEP);
  const weights = tabulate(length, (i) => Math.sin((Math.PI * (i + 0.5)) / length) ** 4);
  const total = sum(weights);
  return tabulate(values.length - length, (start) => dot(weights, values.slice(start)) / total);
}

/** Fits the expected push to the ball's acceleration. Friction and a wrong lag go with its velocity, so drop out. */
function errorOn(track: readonly TrackPoint[], { effects, shifts, lag }: Measured): number {
  const sumOverArms = (perShare: readonly Point[], axis: number): number[] =>
    track.map(({ places }) => sum(places.map((place, arm) => place * perShare[arm][axis])));
  const places = [0, 1].map((axis) => {
    const slides = sumOverArms(shifts, axis);
    const seen = placesAtSteps(track, axis).slice(Math.round(lag / STEP));
    return smoothed(seen.map((place, k) => place - slides[k]));
  });
  const errors = [0, 1].map((axis) => {
    const tilts = smoothed(sumOverArms(effects, axis));
    const moments = new Moments(5);
    for (let k = 1; k < places[axis].length - 1; k++) {
      const accelerations = places.map((at) => (at[k + 1] - 2 * at[k] + at[k - 1]) / STEP ** 2);
      const move = places[axis][k + 1] - places[axis][k - 1];
      moments.addSquare(Float64Array.of(...accelerations, move, 1, BALL_GAIN * tilts[k]));
    }
    const ratios = regress(moments.toSymmetric());
    // Too strong and too weak by one factor count alike.
    return Math.hypot(ratios[axis] - 1, ratios[1 - axis]) / Math.sqrt(Math.max(0, ratios[axis]));
  });
  return Math.max(...errors);
}

/**
 * Swings the ball by the mixing that a measurement gives. Returns by what share it is off, in strength and direction
 * together: 0.2 is 20% or 11°. That is infinite if the ball got away.
 */
export async function tryMixing(balancing: Balancing, measured: Measured): Promise<number> {
  const mixing = leastMixing(measured.effects, measured.lean);
  if (!mixing.every(({ level }) => Number.isFinite(level))) return Infinity;
  const amplitudes = halfWidths(balancing.session.settings).map((half, axis) =>
    Math.min(SWING_SHARE * half, SWING_ACCELERATION / (2 * Math.PI * SWING_HERTZ[axis]) ** 2),
  );
  const goals = tabulate(Math.round((TRIAL_SECONDS + measured.lag) / STEP), (k) =>
    goalAt(k * STEP, amplitudes),
  );
  const track = await balancing.lead(goals, mixing);
  return track ? errorOn(track, measured) : Infinity;
}
