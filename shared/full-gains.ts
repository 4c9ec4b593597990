/** The device's fixed room: filters for each signal, gains on the path, and path samples. */
export const MAX_FILTERS = 12;
export const MAX_PATH_GAINS = 24;
export const MAX_PREVIEW = 256;

/**
 * One axis's full law, in SI units. docs/reference/files.md has its equations.
 *
 * Position, angle and command each feed a chain of Laguerre filters, which holds their recent past. A slow filter
 * on all three makes up for a constant disturbance, such as a desk that leans.
 */
export interface FullGains {
  /** Of the Laguerre filters (a). */
  pole: number;
  /** On the ball's position (m), then on each of its filters. */
  position: number[];
  /** The same for the plate's angle (rad). Empty on a servo axis. */
  angle: number[];
  /** On each filter of the saturated command. */
  command: number[];
  /** Of the slow filter (ρ). */
  driftPole: number;
  /** What position, angle and command feed into the slow filter. */
  drift: number[];
  /** `path[i]` is the gain on `r[k + ahead[i]]`. */
  ahead: number[];
  path: number[];
  /** The angle and the command that keep the ball at rest, as far as the log shows. The law starts from them. */
  rest: number[];
  /** The command that overcomes the ball's friction. It is added along the path's direction of travel. */
  friction: number;
  /** How many steps ahead that direction is read. */
  frictionAhead: number;
  /** How old the camera's position is taken to be, in s. The law does not read it; measured errors allow for it. */
  delay: number;
  /** The `sealOf` the plain gains that this law was learned with, if it has any. */
  seal?: number;
}

const isPole = (value: number): boolean => value >= 0 && value < 1;
const isStep = (value: number, below: number): boolean =>
  Number.isInteger(value) && value >= 0 && value < below;

/** Whether all are finite, even in single precision. */
export function areModerate(gains: readonly number[]): boolean {
  return gains.every((gain) => gain < 1e30 && gain > -1e30);
}

/** Says why the device has no room for this law, or nothing if it has. */
export function fullGainsProblem(gains: FullGains): string | undefined {
  const { position, angle, command, drift, ahead, path, rest, friction, frictionAhead, delay } = gains;
  const filters = command.length;
  if (filters < 1 || filters > MAX_FILTERS) return `command must hold 1 to ${MAX_FILTERS} gains`;
  if (position.length !== filters + 1) return "position must hold one gain more than command";
  if (angle.length > 0 && angle.length !== filters + 1) return "angle must be empty, or as long as position";
  if (!isPole(gains.pole) || !isPole(gains.driftPole)) return "pole and driftPole must be from 0 to below 1";
  if (drift.length !== 3) return "drift must hold 3 gains";
  if (rest.length !== 2) return "rest must hold an angle and a command";
  if (path.length < 1 || path.length > MAX_PATH_GAINS) return `path must hold 1 to ${MAX_PATH_GAINS} gains`;
  const ascends = ahead.every((step, i) => isStep(step, MAX_PREVIEW) && (i === 0 || step > ahead[i - 1]));
  if (ahead.length !== path.length || !ascends) {
    return `ahead must hold a step for each of path's gains, rising from 0 to at most ${MAX_PREVIEW - 1}`;
  }
  if (!isStep(frictionAhead, Math.max(1, ahead[ahead.length - 1]))) {
    return "frictionAhead must be 0, or a step before the last of ahead";
  }
  if (!(delay >= 0 && delay <= 2)) return "delay must be from 0 to 2 s";
  return areModerate(position.concat(angle, command, drift, path, rest, friction))
    ? undefined
    : "gains must be finite";
}
