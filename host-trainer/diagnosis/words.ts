// A diagnosis in the words that the terminal and the report share.
import { degrees, milliseconds, millimetres, significant } from "../quantities.js";
import { alongWords } from "../report/one-axis.js";
import { errorWords } from "../report/result.js";
import { type Finding, type Measurement, percent } from "./clue.js";
import type { Diagnosis } from "./diagnose.js";

export const NO_ERROR = "The ball never came to the path, so there is no error to give.";

const SPELLINGS: Record<Measurement["unit"], (value: number) => string> = {
  m: millimetres,
  s: milliseconds,
  rad: degrees,
  A: (current) => `${significant(current, 2)} A`,
  share: percent,
};

/** What was measured, its value, and the most that is sound. */
export function measurementCells({ name, unit, value, limit }: Measurement): string[] {
  return [name, value === undefined ? "not shown" : SPELLINGS[unit](value), SPELLINGS[unit](limit)];
}

/** Whether there is nothing to cure, and nothing in doubt. */
export function isClean({ findings, notes }: Diagnosis): boolean {
  return findings.length === 0 && notes.length === 0;
}

/** Such as "1. Backlash". */
export function findingHeading({ cause, alike }: Finding, place: number): string {
  return `${place + 1}. ${cause[0].toUpperCase()}${cause.slice(1)}${alike.length > 0 ? ", perhaps" : ""}`;
}

export function resultWords(
  {
    seconds,
    rmsError,
    maxError,
    onlyAxis,
  }: Pick<Diagnosis, "seconds" | "rmsError" | "maxError" | "onlyAxis">,
  path = "the path",
): string {
  if (rmsError === undefined || maxError === undefined) return NO_ERROR;
  const error = errorWords({ rmsError, maxError });
  return `Tracked ${path}${alongWords(onlyAxis)} for ${significant(seconds, 5)} s: error ${error}, as the sensor sees it.`;
}
