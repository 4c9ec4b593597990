import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";
import { InputError } from "../errors.js";

const DOCUMENTATION = "https://github.com/Moddable-OpenSource/moddable/blob/public/documentation";
export const SETUP_GUIDES = [
  `  Moddable SDK: ${DOCUMENTATION}/Moddable%20SDK%20-%20Getting%20Started.md`,
  `  Pico tools:   ${DOCUMENTATION}/devices/pico.md`,
].join("\n");

/** The user's environment, with the SDK's tools and this package's `tsc` on the path. */
export function sdkEnvironment(): NodeJS.ProcessEnv {
  const { MODDABLE, PATH = "" } = process.env;
  if (process.platform === "win32") {
    throw new InputError("The Moddable SDK builds for the Pico on Linux and macOS only. Use WSL.");
  }
  if (!MODDABLE) throw missingSdk("MODDABLE is not set");

  const ownTools = join(MODDABLE, "build/bin", process.platform === "darwin" ? "mac" : "lin", "release");
  const path = [ownTools, ...PATH.split(delimiter)];
  if (!path.some((folder) => existsSync(join(folder, "mcconfig")))) {
    throw missingSdk(`mcconfig is neither in ${ownTools} nor on the PATH`);
  }
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  return { ...process.env, PATH: [dirname(tsc), ...path, dirname(process.execPath)].join(delimiter) };
}

function missingSdk(reason: string): InputError {
  return new InputError(
    `The firmware is built with the Moddable SDK, but ${reason}. Set it up with these guides:\n${SETUP_GUIDES}`,
  );
}
