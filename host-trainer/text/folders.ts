import { existsSync, mkdirSync } from "node:fs";
import { InputError } from "../errors.js";
import { explainFileError } from "./file-error.js";

/** The first of `name.ext`, `name-2.ext`, … that is not taken, so that a default never overwrites. */
export function freeName(name: string, extension = ""): string {
  for (let count = 1; ; count++) {
    const path = `${name}${count > 1 ? `-${count}` : ""}${extension}`;
    if (!existsSync(path)) return path;
  }
}

export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw new InputError(`Cannot make the folder ${path}: ${explainFileError(error, "write")}.`);
  }
}
