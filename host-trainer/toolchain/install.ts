import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { RigError } from "../errors.js";
import { systemWords } from "../text/file-error.js";
import { type BoardName, type Target, TARGETS } from "./targets.js";

const SHOWN_LINES = 10;

/** The folders in which Linux desktops and macOS mount a USB drive. */
export function usualDrives(): string[] {
  const user = process.env.USER ?? "";
  return [...new Set([join("/media", user), join("/run/media", user), "/media", "/Volumes"])].flatMap(
    (parent) => {
      try {
        return readdirSync(parent).map((name) => join(parent, name));
      } catch {
        return [];
      }
    },
  );
}

/** The board whose BOOTSEL drive `folder` is, if it is one. */
export function boardOfDrive(folder: string): BoardName | undefined {
  let info: string;
  try {
    info = readFileSync(join(folder, "INFO_UF2.TXT"), "utf8");
  } catch {
    return undefined;
  }
  const id = /^Board-ID: *(\S+)/m.exec(info)?.[1];
  const boards = Object.entries(TARGETS) as [BoardName, Target][];
  return id === undefined ? undefined : boards.find(([, target]) => target.driveId === id)?.[0];
}

/**
 * Copies `image` to the BOOTSEL drive among `folders`, or else tries picotool, which needs no mounted
 * drive. Returns the drive, or "picotool".
 */
export function installFirmware(image: string, board: BoardName, folders: string[]): string {
  const drives = folders.filter((folder) => boardOfDrive(folder) !== undefined);
  if (drives.length > 1) {
    throw new RigError(`Several boards are waiting: ${drives.join(", ")}. Choose one with --drive.`);
  }
  if (drives.length === 1) return copyToDrive(image, board, drives[0]);
  const { status, error, stdout, stderr } = spawnSync("picotool", ["load", "--execute", image], {
    encoding: "utf8",
  });
  if (status === 0) return "picotool";
  const cure =
    "Hold the board's BOOTSEL button while you plug in its USB cable, and copy that file to the drive that appears.";
  // It has one exit code for no board and for a board that it may not open, so only its words can tell.
  const complaint = error ? "" : lastLines(`${stdout}\n${stderr}`);
  throw new RigError(
    complaint
      ? `Built ${image}, but found no BOOTSEL drive, and picotool says:\n${complaint}\n${cure}`
      : `Built ${image}, but no board is waiting for it. ${cure}`,
  );
}

/** Indented, and without the progress bar, which redraws itself after each carriage return. */
function lastLines(text: string): string {
  const lines = text.split("\n").map((line) => line.split("\r").at(-1)?.trim());
  const shown = lines.filter(Boolean).slice(-SHOWN_LINES);
  return shown.map((line) => `  ${line}`).join("\n");
}

function copyToDrive(image: string, board: BoardName, drive: string): string {
  const found = boardOfDrive(drive) ?? board;
  if (found !== board) throw new RigError(`The board at ${drive} is a ${found}. Give --board ${found}.`);
  try {
    writeFileSync(join(drive, basename(image)), readFileSync(image));
  } catch (error) {
    throw new RigError(`Cannot copy ${image} to ${drive}: ${systemWords(error)}. Copy it there yourself.`);
  }
  return drive;
}
