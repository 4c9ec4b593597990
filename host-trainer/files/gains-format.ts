import { type Gains, gainsProblem } from "../../shared/gains.js";
import { TrainingError } from "../errors.js";
import type { Training } from "../learning/train.js";

export const GAINS_FORMAT = 1;

/** What a gains file holds: the gains, and notes on how they were made. */
export interface GainsFile extends Gains {
  /** The weights on `[s − r, v, α, ω]` that the gains were trained for. */
  Q?: readonly number[];
  /** The weight on the command that the gains were trained for. */
  R?: number;
  /** Why the gate refused these gains. Only gains written with `--force` have it. */
  refused?: string[];
}

export function toGainsFile({ gains, cost, refusals }: Training): GainsFile {
  return { ...gains, ...cost, refused: refusals };
}

/** The text of a gains file. It is apart from the reader so that writing does not load the schema library. */
export function formatGainsFile({ dt, axes, Q, R, refused }: GainsFile): string {
  const weightsAreFinite = [...(Q ?? []), R ?? 0].every(Number.isFinite);
  const problem = gainsProblem({ dt, axes }) ?? (weightsAreFinite ? undefined : "Q and R must be finite");
  if (problem) throw new TrainingError(`These gains are unusable, so they were not written: ${problem}.`);
  const file = { format: GAINS_FORMAT, refused: refused?.length ? refused : undefined, dt, Q, R, axes };
  const numberList = /\[\n[-+.e\d,\s]+\]/g;
  const onOneLine = (list: string): string => list.replace(/\s+/g, "").replaceAll(",", ", ");
  return `${JSON.stringify(file, undefined, 2).replace(numberList, onOneLine)}\n`;
}
