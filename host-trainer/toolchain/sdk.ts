import { accessSync, constants, existsSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { InputError } from "../errors.js";
import { userEnvironment } from "./xs-dev.js";

const DOCUMENTATION = "https://github.com/Moddable-OpenSource/moddable/blob/public/documentation";
export const SETUP_GUIDES = [
  `  Moddable SDK: ${DOCUMENTATION}/Moddable%20SDK%20-%20Getting%20Started.md`,
  `  Pico tools:   ${DOCUMENTATION}/devices/pico.md`,
].join("\n");

/** The built package has the firmware as JavaScript. Only from source does `mcconfig` need TypeScript's compiler. */
export const FROM_SOURCE = import.meta.url.endsWith(".ts");

export interface SdkEnvironment extends NodeJS.ProcessEnv {
  MODDABLE: string;
  PICO_SDK_DIR: string;
}

/** The user's environment, with the SDKs' variables set, and with their tools on the path. */
export function sdkEnvironment(platform: NodeJS.Platform = process.platform): SdkEnvironment {
  if (platform === "win32") {
    throw new InputError(
      "The Moddable SDK cannot build for the Pico on Windows. Run `ballplate firmware --build-only` in WSL, or on " +
        "Linux or macOS. Then install its image here with `ballplate firmware --image FILE`.",
    );
  }
  const env = userEnvironment();
  const { MODDABLE, PATH = "" } = env;
  if (!MODDABLE) throw missingSdk("MODDABLE is not set, and xs-dev has not installed it");

  const ownTools = join(MODDABLE, "build/bin", platform === "darwin" ? "mac" : "lin", "release");
  const path = [ownTools, ...PATH.split(delimiter)];
  if (!path.some((folder) => existsSync(join(folder, "mcconfig"))))
    throw missingSdk(`mcconfig is neither in ${ownTools} nor on the PATH`);

  const picoRoot = env.PICO_ROOT || join(homedir(), "pico");
  const picoSdk = env.PICO_SDK_DIR || join(picoRoot, "pico-sdk");
  // The makefile looks only in the first of these, which pico-sdk's cmake leaves empty if picotool is installed.
  const picotoolFolders = [join(picoSdk, "build/_deps/picotool"), join(picoRoot, "picotool"), ...path];
  const tsc = FROM_SOURCE ? [dirname(createRequire(import.meta.url).resolve("typescript/bin/tsc"))] : [];
  return {
    ...env,
    MODDABLE,
    PICO_SDK_DIR: picoSdk,
    UF2CONV: env.UF2CONV || findTool("picotool", picotoolFolders),
    PATH: [...tsc, ...path, dirname(process.execPath)].join(delimiter),
  };
}

function findTool(name: string, folders: string[]): string | undefined {
  return folders.map((folder) => resolve(folder, name)).find(isProgram);
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function missingSdk(reason: string): InputError {
  return new InputError(
    `The firmware is built with the Moddable SDK, but ${reason}. Set it up with \`xs-dev setup\` and then ` +
      `\`xs-dev setup --device pico\`, or with these guides:\n${SETUP_GUIDES}\n` +
      "An image that is already built needs no SDK: install it with `ballplate firmware --image FILE`.",
  );
}
