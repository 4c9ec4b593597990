import type { Diagnosis } from "../diagnosis/diagnose.js";
import { findingHeading, resultWords } from "../diagnosis/words.js";
import { oneAxisNotes } from "../report/one-axis.js";

/** A diagnosis for the terminal: the result, and then each cause with its cure. */
export function diagnosisLines(diagnosis: Diagnosis, path?: string): string[] {
  const { onlyAxis, verdict, findings, notes } = diagnosis;
  return [
    resultWords(diagnosis, path),
    ...oneAxisNotes(onlyAxis),
    verdict,
    ...findings.flatMap((finding, place) => [
      `${findingHeading(finding, place)}. ${finding.evidence}`,
      `   Cure: ${finding.cure}`,
    ]),
    ...notes,
  ];
}
