import { existsSync } from "node:fs";
import type { Command } from "commander";
import { CORNERS } from "../../shared/corner-map.js";
import { InputError, Interrupted } from "../errors.js";
import { DEFAULT_RIG_FILE, readRigFile } from "../files/rig-file.js";
import { calibrationWarnings, describeCalibration } from "../procedures/setup/findings.js";
import { setUp } from "../procedures/setup/setup.js";
import { examples } from "./arguments.js";
import { printNote, printResult } from "./output.js";
import { addPortFlag, type PortFlags, suggest, withRig } from "./port.js";
import { Questions } from "./questions.js";

const READY = "The plate will move. Put the ball on it, and keep hands and cables clear. Start? [y/n]";
const YES_OR_NO = new Map(["y", "yes", "n", "no"].map((answer) => [answer, answer.startsWith("y")]));
const WHICH_CORNER =
  "Seen from where you stand, which corner is the ball in? 1 front left, 2 front right, 3 back right, 4 back left";
const CORNER_ANSWERS = new Map(CORNERS.map((corner, i) => [String(i + 1), corner]));

export function define(command: Command): void {
  addPortFlag(command)
    .description("check the wiring, calibrate the camera and the level, and store the result on the rig")
    .argument("[RIG_FILE]", "the rig file", DEFAULT_RIG_FILE)
    .option("--yes", "ask nothing: start at once, and take the camera's picture for the view from the front")
    .addHelpText("after", examples("ballplate setup", "ballplate setup rig.yaml --port sim"))
    .action(run);
}

async function run(path: string, flags: PortFlags & { yes?: boolean }): Promise<void> {
  if (!existsSync(path))
    throw new InputError(`There is no rig file ${path}. Write one with \`ballplate init\`.`);
  const given = readRigFile(path);
  const questions = flags.yes || flags.port === "sim" ? undefined : new Questions();
  try {
    if (questions && !(await questions.choose(READY, YES_OR_NO)))
      throw new Interrupted("Nothing was changed.");
    const settings = await withRig(
      flags,
      (link, transport) =>
        setUp(link, given, {
          say: printNote,
          askCorner: () =>
            questions?.choose(WHICH_CORNER, CORNER_ANSWERS) ??
            Promise.resolve("cornerOfBall" in transport && !flags.yes ? transport.cornerOfBall() : undefined),
        }),
      { rebuild: given },
    );
    const warnings = calibrationWarnings(settings);
    for (const warning of warnings) printNote(`warning: ${warning}`);
    printResult(flags, { settings, warnings }, [
      ...describeCalibration(settings),
      `The rig has stored its settings. Next: ${suggest(flags, "retrain")}.`,
    ]);
  } finally {
    questions?.close();
  }
}
