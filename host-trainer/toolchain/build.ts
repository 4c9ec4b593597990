import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFile, cp, mkdir, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError, messageOf } from "../errors.js";
import { packageRoot } from "../files/package.js";
import { SETUP_GUIDES } from "./sdk.js";
import { type BoardName, TARGETS } from "./targets.js";

const SOURCES = ["manifest.json", "firmware", "shared"];
const SHOWN_LINES = 20;

/** Builds the firmware for `board` into the folder `out`, and returns the image's path. */
export async function buildFirmware(board: BoardName, out: string, env: NodeJS.ProcessEnv): Promise<string> {
  const image = join(out, TARGETS[board].image);
  const unwritable = (error: unknown): never => {
    throw new InputError(`Cannot write ${image}: ${messageOf(error)}. Give another folder with --out.`);
  };
  await mkdir(out, { recursive: true }).catch(unwritable);
  return withSources(async (folder) => {
    const built = await runMcconfig(board, folder, env);
    // A running Linux image cannot be overwritten, but it can be replaced.
    await rm(image, { force: true }).catch(unwritable);
    await copyFile(built, image).catch(unwritable);
    return image;
  });
}

/**
 * Gives `work` a temporary copy of the firmware's sources. The SDK's makefiles cannot take a path with a space in
 * it, which the package's own may have.
 */
export async function withSources<Value>(work: (folder: string) => Promise<Value>): Promise<Value> {
  const folder = await mkdtemp(join(tmpdir(), "ballplate-"));
  try {
    for (const name of SOURCES) await cp(join(packageRoot(), name), join(folder, name), { recursive: true });
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Makes a release build of the sources in `folder`, within that folder, and returns the image's path. */
export async function runMcconfig(board: BoardName, folder: string, env: NodeJS.ProcessEnv): Promise<string> {
  const { platform, built } = TARGETS[board];
  // The default target also ends other programs by name, and waits for a board.
  const args = ["-m", "-p", platform, "-t", "build", "-o", folder];
  const child = spawn("mcconfig", args, { cwd: folder, env, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text: string) => (output += text));
  }
  await once(child, "close").catch((error: unknown) => (output += messageOf(error)));
  if (child.exitCode === 0) return join(folder, built);

  // The makefiles name each file as they come to it, on a line that starts with "# ".
  const complaints = output.split("\n").filter((line) => line && !line.startsWith("# "));
  throw new InputError(
    [
      `mcconfig could not build for ${platform}:`,
      ...complaints.slice(-SHOWN_LINES).map((line) => `  ${line}`),
      "The firmware is known to build with Moddable SDK 8.2.3 and pico-sdk 2.2.0. Check the set-up:",
      SETUP_GUIDES,
    ].join("\n"),
  );
}
