import { type Command, Option } from "commander";
import { InputError } from "../../errors.js";
import { checkFolder } from "../../text/folders.js";
import { buildFirmware } from "../../toolchain/build.js";
import { boardOfDrive, installFirmware, usualDrives } from "../../toolchain/install.js";
import { sdkEnvironment } from "../../toolchain/sdk.js";
import { type BoardName, TARGETS } from "../../toolchain/targets.js";
import { examples } from "../arguments.js";
import { interruptibly } from "../interrupt.js";
import { beginStep, type OutputOptions, printNote, printResult } from "../output.js";

interface Options extends OutputOptions {
  board: BoardName;
  buildOnly?: boolean;
  out: string;
  drive?: string;
}

export function define(command: Command): void {
  command
    .description("build the firmware with the Moddable SDK, and install it on a board")
    .addOption(new Option("--board <name>", "the board").choices(Object.keys(TARGETS)).default("pico"))
    .option("--build-only", "do not install it")
    .option("--out <folder>", "where the image goes", "ballplate-firmware")
    .addOption(
      new Option("--drive <folder>", "the board's BOOTSEL drive, if it is not found").conflicts("buildOnly"),
    )
    .addHelpText(
      "after",
      "\nHold the board's BOOTSEL button while you plug it in. Its stored gains and settings are kept.\n" +
        examples("ballplate firmware", "ballplate firmware --board pico2 --build-only"),
    )
    .action(run);
}

async function run(options: Options): Promise<void> {
  const { board, drive } = options;
  if (drive !== undefined && boardOfDrive(drive) !== board) {
    throw new InputError(`${drive} is not the BOOTSEL drive of a ${board}. Check --drive and --board.`);
  }
  checkFolder(options.out);
  const environment = sdkEnvironment();
  printNote(`Building the firmware for ${board}. This takes a minute or so.`);
  beginStep("Compiling");
  const image = await interruptibly(
    (signal) => buildFirmware(board, options.out, environment, signal),
    "Interrupted. Nothing was installed.",
  );

  if (board === "linux") {
    printResult(options, { board, image }, [
      `Built ${image}. Start it with a folder for its ports and its store.`,
    ]);
  } else if (options.buildOnly) {
    printResult(options, { board, image }, [
      `Built ${image}. Copy it to the board's BOOTSEL drive to install it.`,
    ]);
  } else {
    printNote("Installing it. Leave the board plugged in.");
    const installedBy = await interruptibly(
      () => installFirmware(image, board, drive === undefined ? usualDrives() : [drive]),
      `Interrupted while installing ${image}. The board may hold only a part of it, so install it again.`,
    );
    printResult(options, { board, image, installedBy }, [
      `Installed ${image} through ${installedBy}. The board restarts by itself; try "ballplate status".`,
    ]);
  }
}
