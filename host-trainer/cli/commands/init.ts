import { existsSync } from "node:fs";
import { type Command, Option } from "commander";
import { InputError } from "../../errors.js";
import { DEFAULT_RIG_FILE } from "../../files/rig-file.js";
import { formatRigFile } from "../../files/rig-format.js";
import { PRESET_NAMES, PRESET_WORDS, type PresetName, presetSettings } from "../../files/rig-presets.js";
import { checkOutputs, writeAtomic } from "../../text/write.js";
import { examples } from "../arguments.js";
import { CLI_CONTROLS } from "../controls.js";
import { type OutputOptions, printResult } from "../output.js";

export function define(command: Command): void {
  command
    .description("write a commented rig file from a preset")
    .argument("[FILE]", "where to write it", DEFAULT_RIG_FILE)
    .addOption(
      new Option("--preset <NAME>", PRESET_NAMES.map((name) => `${name}: ${PRESET_WORDS[name]}`).join("; "))
        .choices(PRESET_NAMES)
        .default("lab"),
    )
    .option("--force", "replace a file that exists")
    .addHelpText("after", examples("ballplate init --preset servo"))
    .action(run);
}

function run(path: string, flags: OutputOptions & { preset: PresetName; force?: boolean }): void {
  checkOutputs([path], [], path);
  if (existsSync(path) && !flags.force)
    throw new InputError(`${path} exists. Choose another name, or add --force.`);
  writeAtomic(path, formatRigFile(presetSettings(flags.preset), CLI_CONTROLS));
  printResult(flags, { file: path, preset: flags.preset }, [
    `Wrote ${path} from the ${flags.preset} preset.`,
    `Edit it to match your wiring, then run \`ballplate setup${path === DEFAULT_RIG_FILE ? "" : ` ${path}`}\`.`,
  ]);
}
