// The flags that name a simulated rig: a preset, or one built from the user's rig file.
import { basename } from "node:path";
import { type Command, Option } from "commander";
import { readRigFile } from "../files/rig-file.js";
import { PRESET_NAMES, type PresetName } from "../files/rig-presets.js";
import { settingsOn } from "../procedures/rig-file-checks.js";
import type { RigModel } from "../simulator/model.js";
import { ownRig } from "../simulator/own-rig.js";
import { PRESETS } from "../simulator/presets.js";

export interface SimulationFlags {
  preset?: PresetName;
  rig?: string;
}

export interface Simulation {
  model: RigModel;
  /** Follows "the simulated". */
  name: string;
  /** Where its facts come from. */
  lines: string[];
  json: object;
}

export function addSimulationFlags(command: Command, presetHelp: string): Command {
  const preset = new Option("--preset <NAME>", presetHelp).choices(PRESET_NAMES);
  const rig = new Option(
    "--rig <FILE>",
    "simulate your own rig file; the one from `ballplate backup` also holds what setup measured",
  );
  return command
    .addOption(preset.conflicts(["port", "camera"]))
    .addOption(rig.conflicts(["preset", "port", "camera"]));
}

export function presetSimulation(preset: PresetName): Simulation {
  return { model: PRESETS[preset], name: `${preset} rig`, lines: [], json: { preset } };
}

export function chosenSimulation({ preset, rig }: SimulationFlags): Simulation | undefined {
  if (rig === undefined) return preset && presetSimulation(preset);
  const settings = settingsOn("simulated", readRigFile(rig), rig);
  const { model, fromFile, typical } = ownRig(settings, rig);
  return {
    model,
    name: `rig of ${basename(rig)}`,
    lines: [`From ${rig}: ${fromFile.join("; ")}.`, `Assumed, as on a typical rig: ${typical.join("; ")}.`],
    json: { rig, fromFile, typical },
  };
}
