// Rocks the plate, so that a camera can tell which thing is the ball. It needs no calibration.
import { armsOf } from "../../shared/parts.js";
import { isServoRig, type Settings } from "../../shared/settings.js";
import type { RigLink } from "../link/rig-link.js";
import { jog } from "./jog.js";

/** A share of what a motor's slider on the live page reaches, and how long it is held each way, in ms. */
const AMOUNT = 0.6;
const SWING_MS = 1100;
const BY_HAND_MS = 6000;

/** With no rim the ball would fall. A current-driven plate is heavy, and is not swung before it is calibrated. */
export const rocksByItself = (settings: Settings): boolean => isServoRig(settings) && settings["plate.rim"];

/**
 * Swings two of the motors each way, one after the other. `settings` must be in use. A stepper on its rest can only
 * rise, which may press the ball into a corner, so each `round` takes the next two.
 */
export async function rock(link: RigLink, settings: Settings, round = 0): Promise<void> {
  for (const turn of [0, 1]) {
    const motor = (2 * round + turn) % armsOf(settings).length;
    let start: number | undefined;
    // Steppers look for their switches first, and that time is not counted.
    link.watch({ onSample: ({ raw }) => void (start ??= raw && link.now()) });
    await jog(link, settings, motor, () => {
      const swings = start === undefined ? 0 : (link.now() - start) / SWING_MS;
      return swings < 1 ? AMOUNT : swings < 2 ? -AMOUNT : undefined;
    }).finally(() => link.unwatch());
  }
}

/** Waits with the motors off, while the user rolls the ball about. */
export async function awaitRollingByHand(link: RigLink): Promise<void> {
  await link.stop();
  await link.statusAfter(BY_HAND_MS);
}
