import type { Settings } from "../../shared/settings.js";

/** The other end of a port: the program or the board that drives the motors. No method may block for long. */
export interface OtherEnd {
  /** Whether it has shown that it is running. */
  readonly heard: boolean;
  /** With the motors off. Throws, with the cure, unless it can drive those of these settings. */
  configure(settings: Settings): void;
  /** A servo's pulse in µs, for each motor. */
  drive(pulses: readonly number[]): void;
  /** Takes the power off all motors. */
  release(): void;
  /** Every tick, `passedMs` after the last. Returns the cause and the cure while the motors must stay off. */
  check(passedMs: number): string | undefined;
}

/**
 * Sends a whole message. A port that is backed up may drop one that is `replaceable`: a place, which the next one makes
 * good. It keeps all others, and so every part of a release.
 */
export type Write<Data> = (data: Data, replaceable?: boolean) => void;

/** An end that has been silent for this long is out of reach. */
export const CONTACT_MS = 1000;

const QUOTED_LENGTH = 40;

/** Text from outside, with nothing left in it that a terminal or a front end would act on. */
export function harmless(text: string): string {
  return text.replace(/\p{Cc}\[[\d;]*[A-Za-z]/gu, "").replace(/(?![\n\t])[\p{Cc}⟦⟧⟪⟫]/gu, "");
}

/** The start of a line that is not a sighting, for a message. */
export function strayWords(line: string): string {
  return /[^\t -~]/.test(line)
    ? "unreadable bytes"
    : `text such as ${JSON.stringify(line.slice(0, QUOTED_LENGTH))}`;
}
