import { AXES, type Axis, type Gains, steeredAxes } from "../../shared/gains.js";
import { Outline } from "../../shared/outline.js";
import { isServoRig, type Settings } from "../../shared/settings.js";
import { NEAR_RIM } from "../../shared/thresholds.js";
import { aligner, cameraDelays } from "../camera-delay.js";
import { type Sample, stepsBetween } from "../link/telemetry.js";

/** One control step of a tracking run. */
export interface ObservedStep {
  /** While the ball is out of sight, its position stays where it was last seen. */
  axes: Sample["axes"];
  /** On the path since the step before, as `followPath` counts it. */
  onPath: boolean;
  /** Since the first step, in s. */
  time: number;
  /** Whether the step before is there too. */
  joined: boolean;
  seen: boolean;
  /** Seen, and clear of the rim. */
  rolling: boolean;
  /** The gains steer: the ball is on the path, or on its way there. */
  steering: boolean;
  /** For x and y, in m: the ball less the path as it was when the picture was taken. 0 on an axis with no gains. */
  miss: number[];
}

/** What a rig streamed while it tracked, and what it had stored. */
export interface Observed {
  steps: ObservedStep[];
  /** s */
  dt: number;
  settings: Settings;
  servo: boolean;
  steered: Axis[];
  /** How late the gains take the camera to be along x and y, in s. 0 if they do not say. */
  delays: number[];
}

/** The firmware makes an axis's reference the ball itself, unless gains steer that axis. */
function leads({ axes }: Sample, axis: number): boolean {
  return axes[axis].reference !== axes[axis].position;
}

export function isSteering(sample: Sample): boolean {
  return sample.onPath || leads(sample, 0) || leads(sample, 1);
}

/** A show's rest with the motors off, which says nothing about the rig. */
export function isUnpoweredRest({ onPath, playing }: Sample): boolean {
  return !onPath && playing?.activity === "resting";
}

/** Takes the samples in track mode, less any such rest. Without `gains`, an axis is steered if its reference is not just the ball. */
export function observe(samples: readonly Sample[], settings: Settings, gains?: Gains): Observed {
  const dt = settings["loop.stepMs"] / 1000;
  const outline = new Outline(settings);
  const tracking = samples.filter((sample) => sample.mode === "track" && !isUnpoweredRest(sample));
  const led = AXES.filter((_, i) => tracking.some((sample) => sample.ball === "seen" && leads(sample, i)));
  const steered = gains ? steeredAxes(gains) : led.length > 0 ? led : [...AXES];
  const delays = gains ? cameraDelays(gains) : [0, 0];
  const startAligning = (): ReturnType<typeof aligner>[] => delays.map((delay) => aligner(delay / dt));
  let aligners = startAligning();
  let count = 0;
  let places = [0, 0];
  const steps = tracking.map((sample, k): ObservedStep => {
    const onPath = sample.onPath && k > 0 && tracking[k - 1].onPath;
    const passed = k === 0 ? 0 : stepsBetween(tracking[k - 1], sample);
    const seen = sample.ball === "seen";
    if (seen) places = sample.axes.map(({ position }) => position);
    const axes = sample.axes.map((axis, i) => ({ ...axis, position: places[i] }));
    if (!onPath) aligners = startAligning();
    const miss = AXES.map((axis, i) => {
      if (!onPath || !steered.includes(axis)) return 0;
      const { position, reference } = aligners[i](axes[i], seen);
      return position - reference;
    });
    return {
      time: (count += passed) * dt,
      joined: passed === 1,
      seen,
      rolling: seen && outline.outward(axes[0].position, axes[1].position) < NEAR_RIM,
      steering: isSteering(sample),
      onPath,
      axes,
      miss,
    };
  });
  return { steps, dt, settings, servo: isServoRig(settings), steered, delays };
}

/** The distance from the ball to the path, in m. */
export function errorOf({ miss }: ObservedStep): number {
  return Math.hypot(miss[0], miss[1]);
}

export function mean(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0) / Math.max(1, values.length);
}

export function rms(values: readonly number[]): number {
  return Math.sqrt(mean(values.map((value) => value * value)));
}

/** The standard deviation. */
export function spread(values: readonly number[]): number {
  const middle = mean(values);
  return rms(values.map((value) => value - middle));
}

/** How far the plate typically tilts from its mean while the gains steer, in rad. */
export function typicalTilt({ steps, servo }: Observed): number {
  const steering = steps.filter((step) => step.steering);
  const spreads = AXES.map((_, i) =>
    spread(steering.map(({ axes }) => (servo ? axes[i].command : axes[i].angle))),
  );
  return Math.hypot(...spreads);
}
