// A backup's folder holds one backup, and taking it costs the user no file.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { basename, extname, join } from "node:path";
import type { Store } from "../../shared/blob.js";
import { InputError } from "../errors.js";
import { checkFolder, makeFolder } from "../text/folders.js";
import { readText } from "../text/read.js";
import { checkOutputs, writeAllAtomic, writing } from "../text/write.js";
import { EARLIER, keepEarlier } from "./earlier.js";
import { isShowFile, refusePicture } from "./file-kinds.js";

export const BACKUP_FILES = Object.freeze({
  report: "bug-report.txt",
  settings: "rig.yaml",
  gains: "gains.json",
  waypoints: "waypoints.csv",
  show: "show.yaml",
});
export type BackupTexts = Partial<Record<keyof typeof BACKUP_FILES, string>>;

const NAMES: readonly string[] = Object.values(BACKUP_FILES);

/** The files in `folder` that have a backup's names. */
export function backupFilesIn(folder: string): string[] {
  return NAMES.map((name) => join(folder, name)).filter(existsSync);
}

const STORE_OF_EXTENSION = new Map<string, Store>([
  [".yaml", "settings"],
  [".yml", "settings"],
  [".csv", "waypoints"],
]);

/** Which of these files holds what. A folder stands for the backup in it. */
export function sortRigFiles(given: string[]): Partial<Record<Store | "show", string>> {
  const files: Partial<Record<Store | "show", string>> = {};
  // `backup/*` also names the backup's bug report, and in some shells its earlier copies.
  const paths = given
    .filter((path) => basename(path) !== EARLIER)
    .flatMap((path) => (backupFilesIn(path).length > 0 ? backupFilesIn(path) : path))
    .filter((path) => basename(path) !== BACKUP_FILES.report);
  if (paths.length === 0 && given.length > 0)
    throw new InputError(
      `${given[0]} is a bug report or a folder. Give a gains file, a rig file or waypoints.`,
    );
  for (const path of paths) {
    refusePicture(path);
    const store = isShowFile(path)
      ? "show"
      : (STORE_OF_EXTENSION.get(extname(path).toLowerCase()) ?? "gains");
    if (files[store])
      throw new InputError(`${files[store]} and ${path} would both be the rig's ${store}. Give one.`);
    files[store] = path;
  }
  return files;
}

/** A backup is known by its bug report. One from before there were those has a calibration, and nothing else beside it. */
function holdsBackup(folder: string): boolean {
  const has = (name: string, sign: RegExp): boolean =>
    existsSync(join(folder, name)) && sign.test(readText(join(folder, name), "file"));
  if (has(BACKUP_FILES.report, /^ballplate \d/)) return true;
  const isAlone = readdirSync(folder).every((name) => NAMES.includes(name) || name.startsWith("."));
  return isAlone && has(BACKUP_FILES.settings, /^calibration:/m);
}

/** Call before any work: a backup can go in this folder. */
export function checkBackupFolder(folder: string): void {
  checkFolder(folder);
  const found = backupFilesIn(folder);
  if (found.length === 0 || holdsBackup(folder)) return;
  throw new InputError(
    `A backup in ${folder} would replace or take in ${found.join(", ")}, which no backup wrote. Choose a new folder.`,
  );
}

/** Writes a backup in place of any earlier one, and gives its paths. `say` is told where the earlier one is kept. */
export function writeBackup(folder: string, texts: BackupTexts, say: (note: string) => void): string[] {
  const files = Object.entries(BACKUP_FILES).flatMap(([part, name]) => {
    const text = texts[part as keyof BackupTexts];
    return text === undefined ? [] : [{ path: join(folder, name), text }];
  });
  const paths = files.map(({ path }) => path);
  const earlier = backupFilesIn(folder);
  makeFolder(folder);
  const yaml = [BACKUP_FILES.settings, BACKUP_FILES.show].map((name) => join(folder, name));
  checkOutputs([...new Set([...paths, ...earlier])], [], ...yaml);
  const kept = keepEarlier(folder, earlier);
  if (kept) say(kept);
  writeAllAtomic(files);
  for (const path of earlier) if (!paths.includes(path)) writing(path, () => rmSync(path));
  return paths;
}
