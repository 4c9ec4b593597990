// A command that fills a folder chooses the names itself, so it keeps a copy of whatever had those names.
import { copyFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { freeName, makeFolder } from "../text/folders.js";
import { writing } from "../text/write.js";

/** The dot keeps it out of `backup/*`. */
export const EARLIER = ".earlier";

/** Copies those of a folder's files that exist into a new folder within it. If there are any, gives a sentence that says so. */
export function keepEarlier(folder: string, paths: string[]): string | undefined {
  const found = paths.filter((path) =>
    writing(path, () => statSync(path, { throwIfNoEntry: false })?.isFile()),
  );
  if (found.length === 0) return undefined;
  const kept = freeName(join(folder, EARLIER, "copy"));
  makeFolder(kept);
  for (const path of found) writing(kept, () => copyFileSync(path, join(kept, basename(path))));
  return `The folder ${folder} already had ${found.map((path) => basename(path)).join(", ")}. What it had is kept in ${kept}.`;
}
