import { basename } from "node:path";
import { type Command, Option } from "commander";
import { exportLaw, type Language, LANGUAGES } from "../../export/export-law.js";
import { foldLaws } from "../../export/folded-law.js";
import { moduleName } from "../../export/python-module.js";
import { stepWords } from "../../export/usage.js";
import { readGainsFile } from "../../files/gains-file.js";
import { editWarnings } from "../../files/gains-format.js";
import { checkOutputs, writeAtomic } from "../../text/write.js";
import { examples } from "../arguments.js";
import { type OutputOptions, printNote, printResult } from "../output.js";

interface Flags extends OutputOptions {
  to: Language;
  out: string;
}

export function define(command: Command): void {
  command
    .description("write the control law as one C or Python file, for a board of your own")
    .argument("<GAINS>", "a gains file")
    .addOption(
      new Option("--to <LANGUAGE>", "a C99 header, which suits Arduino too, or a Python module")
        .choices(LANGUAGES)
        .makeOptionMandatory(),
    )
    .requiredOption("--out <FILE>", "where to write it")
    .addHelpText(
      "after",
      examples(
        "ballplate export gains.json --to c --out gains.h",
        "ballplate export gains.json --to python --out gains.py",
      ),
    )
    .action(run);
}

function nameWarnings({ to, out }: Flags): string[] {
  const name = basename(out);
  if (to === "c")
    return /\.h(h|pp)?$/i.test(name) ? [] : [`${name} is a C header. Give it a name like gains.h.`];
  return moduleName(name) ? [] : [`Python cannot import ${name} by that name. Give it one like gains.py.`];
}

function run(file: string, flags: Flags): void {
  const { to, out } = flags;
  checkOutputs([out], [file]);
  const gains = readGainsFile(file);
  writeAtomic(out, exportLaw(gains, to, { source: file, out }));

  const warnings = [...editWarnings(gains), ...nameWarnings(flags)];
  for (const warning of warnings) printNote(`warning: ${warning}`);
  const laws = foldLaws(gains);
  const axes = Object.fromEntries(
    laws.map(({ axis, kind, servo, horizon }) => [axis, { law: kind, unit: servo ? "rad" : "A", horizon }]),
  );
  const steered = laws.length > 1 ? "x and y" : `${laws[0].axis} alone`;
  printResult(flags, { out, to, dt: gains.dt, axes, warnings }, [
    `Wrote the law for ${steered} to ${out}. Call it every ${stepWords(gains.dt)}, as the comment at its top shows.`,
    "It has none of the firmware's safety trips: your program must limit the command and stop the motors.",
  ]);
}
