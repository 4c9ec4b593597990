import { basename } from "node:path";
import { type Command, Option } from "commander";
import { AXES, type Gains, steeredAxes } from "../../../shared/gains.js";
import { isServoRig } from "../../../shared/settings.js";
import { InputError, messageOf } from "../../errors.js";
import { exportText, type Language, LANGUAGES } from "../../export/export-law.js";
import { foldLaws } from "../../export/folded-law.js";
import { type FoldedRig, foldRig } from "../../export/folded-rig.js";
import { moduleName } from "../../export/python-module.js";
import { stepWords } from "../../export/usage.js";
import { backupFilesIn, sortRigFiles } from "../../files/backup-folder.js";
import { readGainsFile } from "../../files/gains-file.js";
import { editWarnings } from "../../files/gains-format.js";
import { readRigFile } from "../../files/rig-file.js";
import { checkGainsMatch } from "../../procedures/match-checks.js";
import { checkOutputs, writeAtomic } from "../../text/write.js";
import { examples } from "../arguments.js";
import { type OutputOptions, printNote, printResult } from "../output.js";

interface Flags extends OutputOptions {
  to: Language;
  out: string;
}

export function define(command: Command): void {
  command
    .description(
      "write a rig's whole controller, or only its law, as one C or Python file, for a board of your own",
    )
    .argument("<GAINS...>", "a backup's folder or its files, for the whole controller; or a gains file")
    .addOption(
      new Option("--to <LANGUAGE>", "a C99 header, which suits Arduino too, or a Python module")
        .choices(LANGUAGES)
        .makeOptionMandatory(),
    )
    .requiredOption("--out <FILE>", "where to write it")
    .addHelpText(
      "after",
      examples(
        "ballplate export backup --to c --out controller.h",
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

/** Nothing for current-driven motors, which must not run without the firmware's watches. */
function rigOf(path: string, gains: Gains): FoldedRig | undefined {
  const settings = readRigFile(path);
  if (!isServoRig(settings)) return undefined;
  if (settings["calibration.stage"] !== "done")
    throw new InputError(
      `${path} holds no calibration. Run \`ballplate backup\`, and export the folder that it writes.`,
    );
  if (steeredAxes(gains).length < AXES.length)
    throw new InputError(
      "These gains steer only one axis, and a whole rig needs both. Export the gains file alone.",
    );
  try {
    checkGainsMatch(gains, settings, "The gains");
  } catch (error) {
    throw new InputError(`The gains do not suit ${path}. ${messageOf(error)}`, { code: "mismatch" });
  }
  return foldRig(settings);
}

function run(paths: string[], flags: Flags): void {
  const { to, out } = flags;
  // A single file is the gains, whatever its name.
  const files =
    paths.length === 1 && backupFilesIn(paths[0]).length === 0 ? { gains: paths[0] } : sortRigFiles(paths);
  if (files.gains === undefined)
    throw new InputError(
      `There are no gains in ${paths.join(", ")}. Run \`ballplate retrain\`, then \`ballplate backup\`.`,
    );
  checkOutputs([out], Object.values(files));
  const gains = readGainsFile(files.gains);
  const rig = files.settings === undefined ? undefined : rigOf(files.settings, gains);
  const source = rig ? files.settings : files.gains;
  writeAtomic(out, exportText(gains, to, { source, out }, rig));

  const warnings = [
    ...editWarnings(gains),
    ...nameWarnings(flags),
    ...(files.settings !== undefined && !rig
      ? ["The rig has current-driven motors, so only its law is exported."]
      : []),
    ...(files.waypoints === undefined
      ? []
      : ["The waypoints are not exported: your program gives the path."]),
  ];
  for (const warning of warnings) printNote(`warning: ${warning}`);
  const laws = foldLaws(gains);
  const axes = Object.fromEntries(
    laws.map(({ axis, kind, servo, horizon }) => [axis, { law: kind, unit: servo ? "rad" : "A", horizon }]),
  );
  const motors = rig?.numbers.level.length;
  const steered = laws.length > 1 ? "x and y" : `${laws[0].axis} alone`;
  const what = motors
    ? `calibration, the law, the limits and the mixing for ${motors} motors`
    : `law for ${steered}`;
  printResult(flags, { out, to, dt: gains.dt, axes, motors, warnings }, [
    `Wrote the ${what} to ${out}. Call it every ${stepWords(gains.dt)}, as the comment at its top shows.`,
    `It has none of the firmware's safety trips: your program must ${rig ? "" : "limit the command and "}stop the motors.`,
  ]);
}
