// Whether anything but feedback moved the command. If not, the log shows the controller as much as the rig, and the
// lag that any fit finds can be far off.
import type { Axis } from "../../../shared/gains.js";
import { splitLag } from "../../../shared/learning/timing.js";
import { ifOffered, option } from "../../controls.js";
import type { Excerpt, Log } from "../../logs/log.js";
import { quantile } from "../../logs/statistics.js";
import type { Margins } from "../margins.js";
import { servoPlate } from "../model/axis-model.js";
import type { AxisFit } from "../model/fit.js";
import { Moments, regress } from "../numerics/least-squares.js";
import { dot, sum, tabulate, within } from "../numerics/vectors.js";

/**
 * A command is predicted from the rows of this long before it, and what is unpredicted is averaged over as long. Rounding
 * and an uneven clock make a PID's derivative term jump from row to row, but that cancels in the average.
 */
const SPAN_SECONDS = 0.25;
const SPAN_ROWS = [4, 16] as const;
/** The size of a signal is what this share of its values stay within. So a setpoint's rare jumps do not count. */
const TYPICAL_SHARE = 0.68;
/** The second fit leaves out rows that the first missed by this many standard deviations. */
const OUTLIER_DEVIATIONS = 4;
const FEWEST_ROWS = 100;

/** A servo's shaking is at least this large, which random steps of ±0.2° are. */
const LEAST_TILT_RAD = 0.0011;
/** As shares of the command's size: less is never shaking, and more always is. */
const SHAKING_SHARES = [0.02, 0.3] as const;
/** A command is no feedback if the measurements leave more than this share of what its own past leaves unpredicted. */
const OPEN_LOOP_SHARE = 0.85;

/** In s: the range of a guessed lag, from a servo's command or a motor's angle to the ball's acceleration. */
const GUESSED_LAG = Object.freeze({ servo: [0.14, 0.26], motor: [0.06, 0.14] } as const);
const SERVO_DAMPING_RATIO = 0.9;
/** Gains for a guessed lag must stay stable with this much more. */
const SPARE_DELAY_SECONDS = 0.075;

const typicalSize = (values: number[]): number =>
  quantile(Float64Array.from(values, Math.abs), TYPICAL_SHARE);

/** The typical size of the part of the command that neither its own past nor `signals` predict. NaN for too few rows. */
function unpredicted(command: Float64Array, signals: readonly Float64Array[], step: number): number {
  const span = within(Math.round(SPAN_SECONDS / step), ...SPAN_ROWS);
  const rows = tabulate(Math.max(0, command.length - span), (k) => {
    const past = [
      command.subarray(k, k + span),
      ...signals.map((values) => values.subarray(k, k + span + 1)),
    ];
    return Float64Array.from([...past.flatMap((values) => [...values]), 1, command[k + span]]);
  });
  const missesOf = (fitted: Float64Array[]): { weights: number[]; misses: number[] } => {
    const moments = new Moments(fitted[0].length);
    for (const row of fitted) moments.addSquare(row);
    const weights = [...regress(moments.toSymmetric()), -1];
    return { weights, misses: rows.map((row) => -dot(weights, row)) };
  };
  const whole = rows.filter((row) => row.every(Number.isFinite));
  if (whole.length < FEWEST_ROWS) return NaN;
  const rough = missesOf(whole).misses;
  const deviation = Math.sqrt(sum(rough.filter(Number.isFinite).map((miss) => miss ** 2)) / whole.length);
  const { weights, misses } = missesOf(
    rows.filter((_, k) => Math.abs(rough[k]) <= OUTLIER_DEVIATIONS * deviation),
  );

  // A miss lives on in the commands after it. This is its share in the mean of the next 1, 2, … of them.
  const echo = [1];
  const averaged = Math.max(span, Math.round(SPAN_SECONDS / step));
  while (echo.length < averaged) {
    const recent = echo.slice(-span);
    echo.push(dot(recent, weights.slice(span - recent.length, span)));
  }
  const shares = echo.map((_, i) => sum(echo.slice(0, averaged - i)) / averaged);
  return typicalSize(misses.slice(averaged).map((_, k) => dot(shares, misses.slice(k, k + averaged))));
}

function isFeedbackAlone({ step, columns }: Excerpt, axis: Axis): boolean {
  const command = columns[`u_${axis}`];
  if (!command) return false;
  const signals = (["s", "v", "alpha", "omega"] as const).flatMap(
    (signal) => columns[`${signal}_${axis}`] ?? [],
  );
  const middle = quantile(command, 0.5);
  const size = typicalSize(Array.from(command, (value) => value - middle));
  const least = within(columns[`alpha_${axis}`] ? 0 : LEAST_TILT_RAD / size, ...SHAKING_SHARES) * size;
  const shaking = unpredicted(command, signals, step);
  return shaking < least && shaking < OPEN_LOOP_SHARE * unpredicted(command, [], step);
}

/** Whether an axis's command is only a controller's answer to the ball, in every file of the log. */
export function isUnshaken({ excerpts = [] }: Log, axis: Axis): boolean {
  return excerpts.length > 0 && excerpts.every((excerpt) => excerpt && isFeedbackAlone(excerpt, axis));
}

/** The fit to an unshaken log, with a lag such as rigs usually have. Its evidence is still that of the fit itself. */
export function withGuessedLag(fit: AxisFit): AxisFit {
  const { model } = fit;
  const [shortest, longest] = GUESSED_LAG[model.servo ? "servo" : "motor"];
  const lag = within(fit.lag, shortest, longest);
  if (!model.servo) return { ...fit, lag, model: { ...model, delay: lag } };
  const { delay, servoLag } = splitLag(lag);
  const servo = servoPlate(servoLag, SERVO_DAMPING_RATIO);
  return { ...fit, lag, model: { ...model, ...servo, imbalance: model.imbalance, delay } };
}

/** Says that gains leave too little room for a lag that is longer than was guessed, if they do. */
export function guessedLagRefusal({ delay }: Margins): string | undefined {
  return delay < SPARE_DELAY_SECONDS
    ? "nothing shook the rig, so its lag is a guess, and these gains are too stiff for that: they turn unstable " +
        `with ${1000 * SPARE_DELAY_SECONDS} ms more.`
    : undefined;
}

const NOT_SHAKEN =
  "nothing shook the rig: the command only answers the ball, as a PID's does, so the log cannot show the rig's lag.";

function howToShake(servo: boolean): string {
  const size = servo ? "about ±1° of tilt" : "about a fifth of the motor's limit";
  return `record again with random shaking added to the command: steps of ${size}, with a new one every 0.2 s.`;
}

export function unshakenWarning(servo: boolean): string {
  return `${NOT_SHAKEN} The lag is a guess, and the gains are cautious. For better ones, ${howToShake(servo)}`;
}

/** `auto` may still help, unless the fit of its model has failed too. */
export function unshakenRefusal(servo: boolean, autoMayHelp = true): string {
  const guess = ifOffered(
    `Try ${option("method", "auto")}, which guesses the lag and gives cautious gains. `,
  );
  return `${NOT_SHAKEN} ${autoMayHelp ? guess : ""}To show the lag, ${howToShake(servo)}`;
}
