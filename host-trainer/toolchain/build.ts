import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, rmSync } from "node:fs";
import { cp, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { InputError } from "../errors.js";
import { packageRoot } from "../files/package.js";
import { systemWords } from "../text/file-error.js";
import { makeFolder } from "../text/folders.js";
import { checkOutputs, writing } from "../text/write.js";
import { TESTED } from "./sdk-check.js";
import { FROM_SOURCE, SETUP_GUIDES } from "./sdk.js";
import { type BoardName, TARGETS } from "./targets.js";

const SOURCES = ["manifest.json", "firmware", "shared"];
const COMPILED = ["firmware", "shared"];
const SHOWN_LINES = 20;

/** Builds the firmware for `board` into the folder `out`, and returns the image's path. */
export async function buildFirmware(
  board: BoardName,
  out: string,
  env: NodeJS.ProcessEnv,
  signal?: AbortSignal,
): Promise<string> {
  const image = join(out, TARGETS[board].image);
  makeFolder(out);
  checkOutputs([image], []);
  return withSources(async (folder) => {
    const built = await runMcconfig(board, folder, env, signal);
    writing(image, () => {
      // A running Linux image cannot be overwritten, but it can be replaced.
      rmSync(image, { force: true });
      copyFileSync(built, image);
    });
    return image;
  });
}

function unusableTemporaryFolder(error: unknown): never {
  throw new InputError(
    `Cannot build in the temporary folder ${tmpdir()}: ${systemWords(error)}. Set TMPDIR to a folder that you can write to.`,
    { code: "unwritable-file" },
  );
}

/**
 * Gives `work` a temporary copy of the firmware's sources. The SDK's makefiles cannot take a path with a space in
 * it, which the package's own may have. The built package puts its JavaScript in place of the TypeScript.
 */
export async function withSources<Value>(work: (folder: string) => Promise<Value>): Promise<Value> {
  const folder = await mkdtemp(resolve(tmpdir(), "ballplate-")).catch(unusableTemporaryFolder);
  const filter = (path: string): boolean => FROM_SOURCE || !path.endsWith(".ts");
  const copy = (root: string, name: string): Promise<void> =>
    cp(join(root, name), join(folder, name), { recursive: true, filter }).catch(unusableTemporaryFolder);
  try {
    for (const name of SOURCES) await copy(packageRoot(), name);
    if (!FROM_SOURCE) for (const name of COMPILED) await copy(join(packageRoot(), "dist"), name);
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 2 });
  }
}

function endGroup({ pid }: ChildProcess): void {
  try {
    if (pid !== undefined) process.kill(-pid, "SIGTERM");
  } catch {
    // It has ended already.
  }
}

/** Makes a release build of the sources in `folder`, within that folder, and returns the image's path. */
export async function runMcconfig(
  board: BoardName,
  folder: string,
  env: NodeJS.ProcessEnv,
  signal?: AbortSignal,
): Promise<string> {
  const { platform, built } = TARGETS[board];
  // The default target also ends other programs by name, and waits for a board.
  const args = ["-m", "-p", platform, "-t", "build", "-o", folder];
  signal?.throwIfAborted();
  // Where it can be aborted it has a process group of its own, so that make and the compilers can be ended with it.
  const child = spawn("mcconfig", args, {
    cwd: folder,
    env,
    stdio: ["ignore", "pipe", "pipe"],
    detached: signal !== undefined,
  });
  signal?.addEventListener("abort", () => endGroup(child));
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text: string) => (output += text));
  }
  await once(child, "close").catch(
    (error: unknown) => (output += `It cannot be started: ${systemWords(error)}.`),
  );
  if (child.exitCode === 0 && existsSync(join(folder, built))) return join(folder, built);
  if (child.exitCode === 0) output += `\nIt ended without making ${built}.`;

  // The makefiles name each file as they come to it, on a line that starts with "# ".
  const complaints = output.split("\n").filter((line) => line && !line.startsWith("# "));
  throw new InputError(
    [
      `mcconfig could not build for ${platform}:`,
      ...complaints.slice(-SHOWN_LINES).map((line) => `  ${line}`),
      `The firmware is known to build with Moddable SDK ${TESTED.moddable} and pico-sdk ${TESTED.picoSdk}. Check the set-up:`,
      SETUP_GUIDES,
    ].join("\n"),
  );
}
