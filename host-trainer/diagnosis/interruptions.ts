// The times that a rig let go of its path, and had to catch the ball again.
import { BLIND_SPELL } from "../../shared/protocol.js";
import type { Observed } from "./observed.js";

/** A shorter spell with no ball, in s, is not what made the rig let go. */
const LONG_SPELL = BLIND_SPELL / 2;

export interface Interruption {
  /** The first step that the gains did not steer. */
  at: number;
  /** Whether the ball had been out of sight. If not, it leapt or neared a bare edge, or the gains swung. */
  blind: boolean;
  /** Whether it was clear of the rim when it was last seen. */
  midPlate: boolean;
}

export function interruptionsOf({ steps, dt }: Observed): Interruption[] {
  const found: Interruption[] = [];
  let [unseenSteps, midPlate] = [0, false];
  steps.forEach(({ steering, seen, rolling, joined }, at) => {
    // A rest leaves a gap.
    if (joined && steps[at - 1].steering && !steering)
      found.push({ at, blind: unseenSteps * dt >= LONG_SPELL, midPlate });
    unseenSteps = seen ? 0 : unseenSteps + 1;
    if (seen) midPlate = rolling;
  });
  return found;
}

export function timesWords(count: number): string {
  return count === 1 ? "once" : count === 2 ? "twice" : `${count} times`;
}
