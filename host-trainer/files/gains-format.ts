import {
  AXES,
  type Axis,
  fullGainsOf,
  type Gains,
  gainsProblem,
  sealOf,
  steeredAxes,
} from "../../shared/gains.js";
import { TrainingError } from "../errors.js";
import type { AxisTraining, Training } from "../learning/training.js";

/** Format 1 has plain gains for every axis that it steers. Format 2 may have the full law alone. */
export const GAINS_FORMAT = 2;

/** What a gains file holds: the gains, and notes on how they were made. */
export interface GainsFile extends Gains {
  /** The weights on `[s − r, v, α, ω]` that the gains were trained for. */
  Q?: readonly number[];
  /** The weight on the command that the gains were trained for. */
  R?: number;
  /** Why the gate refused these gains. Only gains written with `force` have it. */
  refused?: string[];
}

/** The full laws that are in force, each tied to the plain gains beside it. */
function sealedLaw(gains: Gains): Gains["law"] {
  const entries = AXES.flatMap((axis) => {
    const [plain, full] = [gains.axes[axis], fullGainsOf(gains, axis)];
    return full ? [[axis, { ...full, seal: plain && sealOf(plain) }] as const] : [];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Says which axes run their plain gains, though they have a full law. */
export function editWarnings(gains: Gains): string[] {
  return AXES.filter((axis) => gains.axes[axis] && gains.law?.[axis] && !fullGainsOf(gains, axis)).map(
    (axis) => `axes.${axis} was edited after training, so it runs in place of law.${axis}.`,
  );
}

/** A program may have built it, with only the fields that its release had. */
type GivenTraining = Omit<Training, "axes"> & { axes: Partial<Record<Axis, Partial<AxisTraining>>> };

export function toGainsFile({ gains, cost, refusals }: GivenTraining): GainsFile {
  return { ...gains, ...cost, refused: refusals };
}

/** The text of a gains file. It is apart from the reader so that writing does not load the schema library. */
export function formatGainsFile(gains: GainsFile): string {
  const { dt, axes, Q, R, refused } = gains;
  const weightsAreFinite = [...(Q ?? []), R ?? 0].every(Number.isFinite);
  const problem = gainsProblem(gains) ?? (weightsAreFinite ? undefined : "Q and R must be finite");
  if (problem) throw new TrainingError(`These gains are unusable, so they were not written: ${problem}.`);
  const format = steeredAxes(gains).every((axis) => axes[axis]) ? 1 : 2;
  const law = sealedLaw(gains);
  const file = { format, refused: refused?.length ? refused : undefined, dt, Q, R, axes, law };
  const numberList = /\[\n[-+.e\d,\s]+\]/g;
  const onOneLine = (list: string): string => list.replace(/\s+/g, "").replaceAll(",", ", ");
  return `${JSON.stringify(file, undefined, 2).replace(numberList, onOneLine)}\n`;
}
