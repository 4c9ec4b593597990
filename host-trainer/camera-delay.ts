import { AXES, fullGainsOf, type Gains } from "../shared/gains.js";
import type { AxisStep } from "./run.js";

/** How late a full law takes the camera to be along x and y, in s. Plain gains do not say. */
export function cameraDelays(gains: Gains): number[] {
  return AXES.map((axis) => fullGainsOf(gains, axis)?.delay ?? 0);
}

/**
 * Holds what a late camera shows against the path as it was when the picture was taken. While the ball is out of
 * sight, its error is taken to stay as it was.
 */
export function aligner(stepsLate: number): (step: AxisStep, seen: boolean) => AxisStep {
  const references: number[] = [];
  let error = 0;
  return (step, seen) => {
    if (references.push(step.reference) > Math.ceil(stepsLate) + 1) references.shift();
    const then = Math.max(0, references.length - 1 - stepsLate);
    const [before, after] = [references[Math.floor(then)], references[Math.ceil(then)]];
    const reference = before + (then % 1) * (after - before);
    if (seen) error = step.position - reference;
    return { ...step, reference, position: seen ? step.position : reference + error };
  };
}
