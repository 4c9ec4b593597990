/** In rad. */
export const DEGREE = Math.PI / 180;
export const DEGREES_PER_RADIAN = 180 / Math.PI;

/** The hour, from 1 to 12, that a direction points to on a clock whose 12 is at the back of the plate. */
export function hourOf(x: number, y: number): number {
  return ((Math.round((6 * Math.atan2(x, y)) / Math.PI) + 11) % 12) + 1;
}
