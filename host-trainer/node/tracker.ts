import type { BallplateError } from "../errors.js";
import { throwIfInterrupted } from "../link/job.js";
import { pollUntil } from "./poll.js";

/** The user is told of a longer wait. */
const WAIT_NOTED_MS = 500;

/** A source of sightings on this computer, without which the rig is blind. */
export abstract class Tracker {
  /** Whether a sighting has reached the rig. */
  abstract readonly started: boolean;
  /** Whether its input is over for good. */
  abstract readonly ended: boolean;
  readonly usesStdin: boolean = false;
  readonly name: string;
  protected readonly say: (text: string) => void;

  constructor(name: string, say: (text: string) => void) {
    this.name = name;
    this.say = say;
  }

  /** Why there has been no sighting. */
  abstract silenceError(): BallplateError;

  /** Calls `listener` once its input is over, if that does not end the link too. */
  whenEnded?(listener: () => void): void;

  close?(): void | Promise<void>;

  /** Waits for one that is still starting up. Returns whether a sighting came. */
  async starts(patienceMs: number, signal?: AbortSignal): Promise<boolean> {
    const settled = (): boolean => (throwIfInterrupted(signal), this.started || this.ended);
    if (await pollUntil(settled, WAIT_NOTED_MS)) return this.started;
    this.say(`Waiting for the first sighting from ${this.name}.`);
    await pollUntil(settled, patienceMs - WAIT_NOTED_MS);
    return this.started;
  }
}
