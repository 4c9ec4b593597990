// The flaws of real builds, which random rigs have by chance. Each is drawn by itself, so any can be left out.
import { DEGREE } from "../host-trainer/angles.js";
import type { Optics, Pair, Sway, Warp } from "../host-trainer/simulator/model.js";
import type { Wobble } from "./contact/ball-forces.js";
import { Dice } from "./dice.js";

const either = (dice: Dice): number => dice.pick([-1, 1]);

/** For each habit, how large it is on a plate of this width. Lengths are in m, and angles in rad. */
const SIZES = {
  /** The plate's surface over its joints. It hangs below them on a third of these rigs. */
  pivot: (dice, width): number =>
    width * (dice.chance(1 / 3) ? -dice.uniform(0.1, 0.25) : dice.uniform(0.15, 0.35)),
  warp: (dice, width): Warp => ({
    dish: either(dice) * width * dice.uniform(0.001, 0.005),
    twist: width * dice.around(0.003),
  }),
  /** How far the cranks are from their best angle when the plate is level. */
  bend: (dice): number => dice.uniform(8, 20) * DEGREE,
  /** Of the shaft: a wide dead band, and coarse steps such as those of 12-bit PWM. As `Linkage` has them. */
  poorServos: (dice) => ({
    deadband: dice.uniform(0.5, 0.9) * DEGREE,
    resolution: dice.uniform(0.2, 0.5) * DEGREE,
    sag: dice.uniform(0.2, 0.6),
  }),
  wobble: (dice, width): Wobble => ({
    hertz: dice.scale(4, 9),
    damping: dice.uniform(0.04, 0.1),
    share: dice.uniform(0.04, 0.15),
    height: width * dice.uniform(0.3, 0.6),
  }),
  sway: (dice): Sway => ({
    hertz: dice.scale(3, 9),
    damping: dice.uniform(0.02, 0.06),
    shift: (either(dice) * dice.uniform(0.0001, 0.0004)) / DEGREE,
  }),
  /** How far the camera stands to the side, over its height. */
  oblique: (dice): Pair => {
    const [slope, direction] = [Math.tan(dice.uniform(10, 25) * DEGREE), dice.around(Math.PI)];
    return [slope * Math.cos(direction), slope * Math.sin(direction)];
  },
  /** The distance of a camera with such a lens, in plate widths. */
  fisheye: (dice): number => dice.uniform(0.55, 0.9),
  unevenness: (dice): number => dice.uniform(0.3, 1),
  wander: (dice): number => dice.uniform(0.03, 0.1),
  outages: (dice): Optics["outages"] => ({
    perSecond: dice.scale(0.2, 1),
    seconds: dice.uniform(0.08, 0.15),
  }),
  /** As `Ball` has them. */
  offCentre: (dice): number => dice.uniform(0.003, 0.01),
  bounce: (dice): number => dice.uniform(0.5, 0.8),
  bow: (dice): number => either(dice) * dice.uniform(0.015, 0.05),
} satisfies Record<string, (dice: Dice, width: number) => unknown>;

export type Habit = keyof typeof SIZES;
export type Habits = { [Name in Habit]?: ReturnType<(typeof SIZES)[Name]> };
export const HABITS = Object.keys(SIZES) as Habit[];

/** Of the rigs that can have a habit, this share does. */
const CHANCE = 0.25;

/** The habits of a seed's rig, out of those that it can have. */
export function drawHabits(seed: number, width: number, possible: readonly Habit[]): Habits {
  return Object.fromEntries(
    possible.flatMap((name) => {
      const dice = new Dice(-(100 * seed + HABITS.indexOf(name)));
      return dice.chance(CHANCE) ? [[name, SIZES[name](dice, width)]] : [];
    }),
  );
}
