import type { Predictor } from "./predictor.js";
import { answersOf, over } from "./response.js";

/** In Hz. Both are well shaken in a log. Friction bends the phase less at the quicker, which the slower unwraps. */
const SLOW_PROBE = 0.5;
const PROBE = 1;
/** The lag that the slow probe's half turn is centred on, in s. */
const MIDDLE_LAG = 0.35;
/** The lag that a servo is taken to have at most, in s. */
const SERVO_LAG = 0.08;

/** In s. */
export interface Timing {
  /** From the command to the tilt, on a servo axis. */
  readonly servoLag: number;
  /** From the tilt to what the camera says. */
  readonly delay: number;
}

/** The ball may roll either way for a positive tilt, so half turns do not count: this is the lag nearest to `near`. */
function lagAt(predictor: Predictor, hertz: number, near: number): number {
  const { ball, plate } = answersOf(predictor, 2 * Math.PI * hertz * predictor.layout.dt);
  const [real, imaginary] = over(ball, plate);
  const lag = -Math.atan(imaginary / real) / (2 * Math.PI * hertz) || 0;
  return lag + Math.round(2 * hertz * (near - lag)) / (2 * hertz);
}

/**
 * Reads the lag from the tilt to the ball's second difference off a predictor's phase. No log can tell a late camera
 * from a slow servo, so on a servo axis each is given half, and the camera all that is too much for a servo.
 */
export function timingOf(predictor: Predictor): Timing {
  const { layout } = predictor;
  const lag = lagAt(predictor, PROBE, lagAt(predictor, SLOW_PROBE, MIDDLE_LAG));
  if (layout.outputs > 1) return { servoLag: 0, delay: Math.max(0, lag) };
  // A command is held for a step, which makes it half a step late.
  const beyondHold = Math.max(0, lag - layout.dt / 2);
  const servoLag = Math.min(SERVO_LAG, beyondHold / 2);
  return { servoLag, delay: beyondHold - servoLag };
}
