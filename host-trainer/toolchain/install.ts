import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { RigError } from "../errors.js";
import { systemWords } from "../text/file-error.js";
import { boardOfDrive, writeToDrive } from "./drives.js";
import { type PicoName, TARGETS } from "./targets.js";
import { userEnvironment } from "./xs-dev.js";

const SHOWN_LINES = 10;

export const HOLD_BOOTSEL = "Hold the board's BOOTSEL button while you plug in its USB cable";

/**
 * Copies `image` to the BOOTSEL drive among `folders`, or else tries picotool, which needs no mounted
 * drive. Returns the drive, or "picotool".
 */
export function installFirmware(image: string, board: PicoName, folders: string[]): string {
  const drives = folders.filter((folder) => boardOfDrive(folder) !== undefined);
  if (drives.length > 1) {
    throw new RigError(`Several boards are waiting: ${drives.join(", ")}. Choose one with --drive.`);
  }
  if (drives.length === 0) {
    loadWithPicotool(image);
    return "picotool";
  }
  const [drive] = drives;
  const found = boardOfDrive(drive) ?? board;
  if (found !== board)
    throw new RigError(wrongBoard(image, board, `the board at ${drive} is a ${found}`, found), {
      code: "mismatch",
    });
  try {
    writeToDrive(join(drive, basename(image)), readFileSync(image));
  } catch (error) {
    throw new RigError(
      `Cannot copy ${image} to ${drive}: ${systemWords(error)}. The board may hold only a part of it. ` +
        `${HOLD_BOOTSEL}, and try again or copy the file there yourself.`,
      { code: "unwritable-file" },
    );
  }
  return drive;
}

/** The cause and the cure when `image` is for `board`, and `reason` says why one for `needed` is wanted. */
export function wrongBoard(image: string, board: PicoName, reason: string, needed: PicoName): string {
  return (
    `${image} is for a ${board}, but ${reason}. Use ${TARGETS[needed].image}, ` +
    `which \`ballplate firmware --board ${needed}\` builds.`
  );
}

function loadWithPicotool(path: string): void {
  const env = userEnvironment();
  // It tells a file's type by the name's ending.
  const args = ["load", "--execute", path, ...(path.endsWith(".uf2") ? [] : ["-t", "uf2"])];
  const { status, error, stdout, stderr } = spawnSync("picotool", args, { encoding: "utf8", env });
  if (status === 0) return;
  const cure = env.WSL_DISTRO_NAME
    ? `WSL does not see USB drives. Copy the file to a Windows folder, such as /mnt/c/Users/Public. ${HOLD_BOOTSEL}, ` +
      "and run `ballplate firmware --image FILE` in Windows."
    : `${HOLD_BOOTSEL}, and run \`ballplate firmware --image FILE\` with that file, or copy it to the drive that ` +
      "appears. If the drive is there already, name it with --drive.";
  // It has one exit code for no board and for a board that it may not open, so only its words can tell.
  const complaint = error ? "" : lastLines(stdout, stderr);
  throw new RigError(
    complaint
      ? `The image is ${path}, but there is no BOOTSEL drive, and picotool says:\n${complaint}\n${cure}`
      : `The image is ${path}, but no board is waiting for it. ${cure}`,
    { code: "no-rig" },
  );
}

/** Indented, and without the progress bar, which redraws itself after each carriage return. */
function lastLines(...texts: string[]): string {
  const lines = texts.flatMap((text) => text.split(/\r?\n/)).map((line) => line.split("\r").at(-1)?.trim());
  const shown = lines.filter(Boolean).slice(-SHOWN_LINES);
  return shown.map((line) => `  ${line}`).join("\n");
}
