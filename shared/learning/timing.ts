import { sensorKind } from "../parts.js";
import type { Settings } from "../settings.js";
import { Job, once, type Stage } from "./job.js";
import type { Predictor } from "./predictor.js";
import { Response } from "./response.js";

/** Both are well shaken in a log. Friction bends the phase less at the quicker, which the slower unwraps. */
const SLOW_PROBE_HZ = 0.5;
const PROBE_HZ = 1;
/** The lag that the slow probe's half turn is centred on. */
const MIDDLE_LAG_SECONDS = 0.35;
const MAX_SERVO_LAG_SECONDS = 0.08;
/** A touch panel's median makes it late, and every step looks back by this much more than half a frame. */
const PANEL_DELAY_MS = 5;
const LOOK_BACK_MS = 5;
const USUAL_FRAME_MS = 1000 / 30;
/** How late a usual camera and a usual servo are. */
const USUAL_FRAMES_LATE = 1.5;
const USUAL_SERVO_MS = 50;

/** What is known of how old the ball's position is in a step. */
export interface SensorDelay {
  /** In s. */
  readonly seconds: number;
  /** Whether that is all of it, or only what the firmware adds to a camera's own delay. */
  readonly exact: boolean;
}

export function sensorDelayOf(settings: Settings, framePeriodMs?: number): SensorDelay {
  const panel = sensorKind(settings) === "touch";
  const ownMs = panel ? PANEL_DELAY_MS : settings["camera.delayMs"];
  const frameMs = framePeriodMs ?? (panel ? 10 : USUAL_FRAME_MS);
  return { seconds: (ownMs + frameMs / 2 + LOOK_BACK_MS) / 1000, exact: ownMs > 0 };
}

/** In s. */
export interface Timing {
  /** From the command to the tilt, on a servo axis. */
  servoLag: number;
  /** From the tilt to what the camera says. */
  delay: number;
}

/** The ball may roll either way for a positive tilt, so half turns do not count: this is the lag nearest to `near`. */
function lagOf({ ball, plate }: Response, hertz: number, near: number): number {
  const real = ball.real * plate.real + ball.imaginary * plate.imaginary;
  const imaginary = ball.imaginary * plate.real - ball.real * plate.imaginary;
  const lag = -Math.atan(imaginary / real) / (2 * Math.PI * hertz) || 0;
  return lag + Math.round(2 * hertz * (near - lag)) / (2 * hertz);
}

/**
 * Shares a servo axis's lag, in s, between the servo and the sensor. No log can tell a late camera from a slow servo,
 * so what is not known is shared as usual ones would, and the camera gets all that is too much for a servo.
 */
export function splitLag(lag: number, known?: SensorDelay, into: Timing = { servoLag: 0, delay: 0 }): Timing {
  const rest = Math.max(0, lag - (known?.seconds ?? 0));
  const frameMs = known ? 2 * Math.max(0, 1000 * known.seconds - LOOK_BACK_MS) : USUAL_FRAME_MS;
  const servoShare = USUAL_SERVO_MS / (USUAL_SERVO_MS + USUAL_FRAMES_LATE * frameMs);
  into.servoLag = known?.exact ? rest : Math.min(MAX_SERVO_LAG_SECONDS, servoShare * rest);
  into.delay = lag - into.servoLag;
  return into;
}

/** Reads the lag from the tilt to the ball's second difference off a predictor's phase. */
export function measuringTiming(predictor: Predictor, response: Response, into: Timing): Stage[] {
  const { dt, outputs } = predictor.layout;
  let lag = 0;
  return [
    response.probing(predictor, 2 * Math.PI * SLOW_PROBE_HZ * dt),
    once(() => (lag = lagOf(response, SLOW_PROBE_HZ, MIDDLE_LAG_SECONDS))),
    response.probing(predictor, 2 * Math.PI * PROBE_HZ * dt),
    once(() => {
      // A servo's command is held for a step, which makes it half a step late.
      lag = Math.max(0, lagOf(response, PROBE_HZ, lag) - (outputs > 1 ? 0 : dt / 2));
      // A measured angle leaves all of the lag to the sensor.
      splitLag(lag, outputs > 1 ? { seconds: lag, exact: true } : undefined, into);
    }),
  ];
}

export function timingOf(predictor: Predictor): Timing {
  const timing = { servoLag: 0, delay: 0 };
  new Job(measuringTiming(predictor, new Response(predictor.layout), timing)).finish();
  return timing;
}
