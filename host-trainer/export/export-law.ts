import { areModerate } from "../../shared/full-gains.js";
import { gainsProblem } from "../../shared/gains.js";
import { action } from "../controls.js";
import { InputError, TrainingError } from "../errors.js";
import type { GainsFile } from "../files/gains-format.js";
import { cHeader } from "./c-header.js";
import { foldLaws } from "./folded-law.js";
import type { FoldedRig } from "./folded-rig.js";
import { pythonModule } from "./python-module.js";
import { harmlessName } from "./usage.js";

export const LANGUAGES = ["c", "python"] as const;
export type Language = (typeof LANGUAGES)[number];

const WRITERS = {
  c: { write: cHeader, out: "gains.h" },
  python: { write: pythonModule, out: "gains.py" },
};

/** The file names that the comment at the top mentions. */
export interface ExportNames {
  /** The gains file. */
  source?: string;
  /** The file that the text is for. */
  out?: string;
}

/**
 * The law that `createController` gives, for every axis, as the text of one self-contained source file. Gains that the
 * gate refused are a `TrainingError`.
 *
 * @example writeFileSync("gains.h", exportLaw(readGainsFile("gains.json"), "c"));
 */
export function exportLaw(gains: GainsFile, language: Language, names: ExportNames = {}): string {
  return exportText(gains, language, names);
}

/** The same, and with a `rig`, all that leads from a raw sighting to each motor's place. */
export function exportText(
  gains: GainsFile,
  language: Language,
  { source, out }: ExportNames,
  rig?: FoldedRig,
): string {
  if (!LANGUAGES.includes(language)) throw new InputError(`Export to ${LANGUAGES.join(" or ")}.`);
  const these = source === undefined ? "these gains" : `the gains in ${source}`;
  if (gains.refused?.length) {
    throw new TrainingError(
      `The gate refused ${these}, so they are not exported. ${gains.refused.join(" ")}`,
    );
  }
  const problem = gainsProblem(gains);
  if (problem) throw new InputError(`Cannot use ${these}: ${problem}.`, { code: "bad-gains-file" });
  const laws = foldLaws(gains);
  const wild = laws.find(({ numbers }) => !areModerate(Object.values({ ...numbers }).flat()));
  if (wild) {
    throw new InputError(
      `Cannot export ${these}: those of ${wild.axis} are too large to compute with. ` +
        `Correct them, or ${action("train")} to write them again.`,
      { code: "bad-gains-file" },
    );
  }
  const writer = WRITERS[language];
  return writer.write({
    laws,
    rig,
    dt: gains.dt,
    source: harmlessName(source ?? "a gains file"),
    out: harmlessName(out ?? writer.out),
  });
}
