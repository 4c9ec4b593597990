import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Command, Option } from "commander";
import type { BoardKind } from "../../../shared/parts.js";
import { InputError } from "../../errors.js";
import { packageRoot } from "../../files/package.js";
import { boardProblem, presetFor, presetsFor } from "../../files/rig-boards.js";
import { DEFAULT_RIG_FILE } from "../../files/rig-file.js";
import { formatRigFile } from "../../files/rig-format.js";
import { PRESET_NAMES, PRESET_WORDS, type PresetName, presetSettings } from "../../files/rig-presets.js";
import { expectedBoard, namedPort } from "../../node/choose-port.js";
import { makeFolder } from "../../text/folders.js";
import { checkOutputs, writeAtomic } from "../../text/write.js";
import { examples } from "../arguments.js";
import { CLI_CONTROLS } from "../controls.js";
import { type OutputOptions, printResult } from "../output.js";

interface Flags extends OutputOptions {
  preset?: PresetName;
  port?: string;
  force?: boolean;
}

/** The example that each board's owner starts from, what to do with it, and the port that then leads to it. */
const STARTS: Record<BoardKind, { example?: string; use?: string; port?: string }> = {
  pico: {},
  firmata: { port: "firmata:DEVICE" },
  pca9685: { port: "pca9685" },
  program: {
    example: "my_rig.py",
    use: "Put your own camera and motor code into its functions.",
    port: '"program:python3 my_rig.py"',
  },
  lines: {
    example: "my_rig/my_rig.ino",
    use: "Fill in its pins and your motors' travel, and upload it.",
    port: "lines:DEVICE",
  },
};

export function define(command: Command): void {
  command
    .description("write a commented rig file from a preset, and the example that your kind of port needs")
    .argument("[FILE]", "where to write it", DEFAULT_RIG_FILE)
    .addOption(
      new Option(
        "--preset <NAME>",
        `${PRESET_NAMES.map((name) => `${name}: ${PRESET_WORDS[name]}`).join("; ")} (default: lab for a Pico, and otherwise servo)`,
      ).choices(PRESET_NAMES),
    )
    .option("--port <PORT>", "the kind of port: firmata, pca9685, program or lines (default: a Pico)")
    .option("--force", "replace a rig file that exists")
    .addHelpText(
      "after",
      examples("ballplate init --preset servo", "ballplate init --port program --preset three-arm"),
    )
    .action(run);
}

/** The user's own copy is never replaced. */
function writeExample(example: string, beside: string): string | undefined {
  const path = join(dirname(beside), example);
  if (existsSync(path)) return undefined;
  makeFolder(dirname(path));
  writeAtomic(path, readFileSync(join(packageRoot(), "examples", example), "utf8"));
  return path;
}

async function run(path: string, flags: Flags): Promise<void> {
  const board = await expectedBoard(namedPort(flags.port));
  const preset = flags.preset ?? (board === "pico" ? "lab" : "servo");
  const problem = boardProblem(presetSettings(preset), board);
  if (problem)
    throw new InputError(
      `In the ${preset} preset, ${problem}. These presets suit that port: ${presetsFor(board).join(", ")}.`,
    );
  checkOutputs([path], [], path);
  if (existsSync(path) && !flags.force)
    throw new InputError(`${path} exists. Choose another name, or add --force.`);
  writeAtomic(path, formatRigFile(presetFor(preset, board), CLI_CONTROLS));

  const { example, use, port } = STARTS[board];
  const written = example && writeExample(example, path);
  const [file, onPort] = [
    path === DEFAULT_RIG_FILE ? "" : ` ${path}`,
    ` --port ${flags.port?.includes(":") && board !== "program" ? flags.port : (port ?? "")}`,
  ];
  const next = board === "pico" ? `setup${file}` : `monitor${file && ` --rig${file}`}${onPort}`;
  const camera = board === "pca9685" ? " --camera pi" : "";
  printResult(flags, { file: path, preset, ...(written && { example: written }) }, [
    `Wrote ${path} from the ${preset} preset.`,
    ...(written ? [`Wrote ${written}. ${use ?? ""}`] : []),
    `Edit ${written ? path : "it"} to match your ${board === "pico" ? "wiring" : "rig"}, then run \`ballplate ${next}${camera}\`.`,
  ]);
}
