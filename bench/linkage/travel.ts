// What a builder finds out by moving a linkage by hand.
import { DEGREE } from "../../host-trainer/angles.js";
import type { SimulatedArm } from "../../host-trainer/simulator/model.js";
import type { Geometry } from "./geometry.js";
import { Kinematics } from "./kinematics.js";

/** A builder stays this far from where the linkage binds, in rad of a shaft, and its ball joints allow this tilt. */
const MARGIN = 6 * DEGREE;
const STEEPEST = 35 * DEGREE;
const NUDGE = 0.001;

/** Every mix of the ends of the arms, as −1 and 1. */
export function mixesOfEnds(arms: number): number[][] {
  return Array.from({ length: 2 ** arms }, (_, mix) =>
    Array.from({ length: arms }, (_, arm) => ((mix >> arm) & 1 ? 1 : -1)),
  );
}

/** How far each shaft may turn from its middle, in rad and at most `wanted`, so that no mix of the ends binds. */
export function safeSwing(geometry: Geometry, wanted: number): number {
  const kinematics = new Kinematics(geometry);
  const allows = (swing: number): boolean =>
    mixesOfEnds(geometry.legs.length).every(
      (ends) =>
        kinematics.reach(ends.map((end) => end * (swing + MARGIN))) &&
        kinematics.pose.along(0, 0, 1)[2] > Math.cos(STEEPEST),
    );
  for (let swing = wanted; swing > MARGIN; swing *= 0.95) if (allows(swing)) return swing;
  throw new Error("This linkage binds before it has moved.");
}

/** What each shaft does to a plate whose surface is `deck` m above its joints, per rad near the middle. */
export function effectsOf(geometry: Geometry, deck: number): Pick<SimulatedArm, "tilt" | "shift">[] {
  const kinematics = new Kinematics(geometry);
  return geometry.legs.map((_, arm) => {
    const [low, high] = [-NUDGE, NUDGE].map((angle) => {
      kinematics.follow(geometry.legs.map((_, i) => (i === arm ? angle : 0)));
      return [...kinematics.pose.along(0, 0, -1), ...kinematics.pose.toRoom([0, 0, deck])];
    });
    const [tiltX, tiltY, , shiftX, shiftY] = high.map((value, i) => (value - low[i]) / (2 * NUDGE));
    return { tilt: [tiltX, tiltY], shift: [shiftX, shiftY] };
  });
}
